/* For each path on stdin, prints one line of JSON with all that damn.h gives for that file. */
#include <damn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_SIDE = 1 << 17, MOST_ENTRIES = 1 << 20, VECTORS = 3 };

static void print_status(const char *key, int status) {
  printf("\"%s\":{\"code\":\"%s\",\"message\":\"", key, damn_status_name(status));
  for (const char *at = status ? damn_last_error() : ""; *at; at++) printf("\\u%04x", (unsigned char)*at);
  printf("\"");
}

/* Prints the outcome of a call and, after a success, its result as bytes in hexadecimal. Frees the result. */
static void print_result(const char *key, int status, void *result, size_t size) {
  print_status(key, status);
  printf(",\"bytes\":\"");
  for (size_t at = 0; status == DAMN_OK && at < size; at++) printf("%02x", ((unsigned char *)result)[at]);
  printf("\"},");
  free(result);
}

/* The arrays have their exact sizes, so that AddressSanitizer sees a step beyond them. */
static double *vector(size_t length) {
  double *x = malloc(length * sizeof *x);
  for (size_t k = 0; k < length; k++) x[k] = (1 + k % 13) / 32.0;
  return x;
}

static void print_csr(const damn_matrix *A, size_t numbers) {
  const size_t sizes[] = {8 * (damn_rows(A) + 1), 4 * damn_entries(A), 8 * numbers * damn_entries(A)};
  void *rowptr = malloc(sizes[0]), *colids = malloc(sizes[1]), *values = malloc(sizes[2]);
  const int status = damn_to_csr(A, DAMN_ORDER_ORIGINAL, rowptr, colids, values);
  print_result("rowptr", status, rowptr, sizes[0]);
  print_result("colids", status, colids, sizes[1]);
  print_result("values", status, values, sizes[2]);
}

static void print_products(const damn_matrix *A, size_t numbers) {
  const size_t rows = numbers * damn_rows(A), cols = numbers * damn_cols(A);
  double *x = vector(cols), *y = vector(rows);
  print_result("spmv", damn_spmv(A, 1, x, 0, y, NULL), y, 8 * rows);
  double *stored = vector(cols);
  print_result("permuted", damn_permute(A, DAMN_AXIS_COLS, DAMN_ORDER_STORED, x, stored, 8 * numbers), stored,
               8 * cols);

  float *narrow_x = malloc(4 * cols), *narrow_y = malloc(4 * rows);
  for (size_t k = 0; k < cols; k++) narrow_x[k] = x[k];
  print_result("spmvFloat", damn_spmv_float(A, 1, narrow_x, 0, narrow_y, NULL), narrow_y, 4 * rows);
  free(narrow_x), free(x);

  damn_options options = {0};
  options.order = DAMN_ORDER_STORED, options.transpose = DAMN_CONJUGATE_TRANSPOSE, options.threads = 1;
  options.alpha_imag = numbers == 2 ? 0.25 : 0;
  x = vector(VECTORS * rows), y = vector(VECTORS * cols);
  print_result("spmm", damn_spmm(A, VECTORS, 0.5, x, -2, y, &options), y, 8 * VECTORS * cols);

  print_result("nullVector", damn_spmv(A, 1, NULL, 0, NULL, NULL), NULL, 0);
  options.reserved[4] = 1;
  print_result("reservedOption", damn_spmv(A, 1, x, 0, x, &options), NULL, 0);
  free(x);
}

int main(void) {
  char path[4096];
  while (fgets(path, sizeof path, stdin)) {
    path[strcspn(path, "\n")] = '\0';
    damn_matrix *A;
    printf("{");
    print_result("open", damn_open(path, &A), NULL, 0);
    const size_t numbers = damn_value_field(A) == DAMN_FIELD_COMPLEX ? 2 : 1;
    /* These run before damn_verify, since they must be safe without it. */
    if (A && damn_rows(A) <= LONGEST_SIDE && damn_entries(A) <= MOST_ENTRIES) print_csr(A, numbers);
    if (A && damn_rows(A) <= LONGEST_SIDE && damn_cols(A) <= LONGEST_SIDE) print_products(A, numbers);
    print_result("verify", damn_verify(A), NULL, 0);
    if (A) printf("\"symmetry\":\"%s\",\"scalarType\":\"%s\",", damn_symmetry(A), damn_scalar_type(A));
    printf("\"shape\":[%lld,%lld],\"version\":\"%s\"}\n", (long long)damn_rows(A), (long long)damn_cols(A),
           damn_version());
    fflush(stdout);
    damn_close(A);
  }
  return 0;
}
