/* Solves A x = b for a symmetric positive definite matrix, with b = sin 1, sin 2, sin 3, ...
 *
 *   cc conjugate-gradients.c $(pkg-config --cflags --libs damn) -lm -o cg
 *   ./cg scrambled-mesh.damn
 */
#include <damn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double TOLERANCE = 1e-10;

static void require(int holds, const char *problem) {
  if (holds) return;
  fprintf(stderr, "%s\n", problem);
  exit(1);
}

static void check(int status) { require(status == DAMN_OK, damn_last_error()); }

static double dot(const double *u, const double *v, int64_t n) {
  double sum = 0;
  for (int64_t i = 0; i < n; i++) sum += u[i] * v[i];
  return sum;
}

/* Works in stored order, where a product permutes nothing. `x` starts at zero, and `r` as b. Returns the steps. */
static int64_t solve(const damn_matrix *A, double *x, double *r, double *p, double *q) {
  const int64_t n = damn_rows(A);
  damn_options options = {0};
  options.order = DAMN_ORDER_STORED;
  memcpy(p, r, n * sizeof *p);
  double squared = dot(r, r, n);
  const double goal = TOLERANCE * TOLERANCE * squared;
  int64_t steps = 0;
  for (; squared > goal; steps++) {
    check(damn_spmv(A, 1, p, 0, q, &options));
    const double curvature = dot(p, q, n);
    require(curvature > 0, "The matrix is not positive definite.");
    require(steps < 10 * n, "The iteration did not converge.");
    const double length = squared / curvature, before = squared;
    for (int64_t i = 0; i < n; i++) x[i] += length * p[i], r[i] -= length * q[i];
    squared = dot(r, r, n);
    require(isfinite(squared), "The iteration did not converge.");
    for (int64_t i = 0; i < n; i++) p[i] = r[i] + squared / before * p[i];
  }
  return steps;
}

int main(int argc, char **argv) {
  require(argc == 2, "Usage: cg MATRIX.damn");
  damn_matrix *A;
  check(damn_open(argv[1], &A));
  require(strcmp(damn_symmetry(A), "symmetric") == 0 && damn_value_field(A) != DAMN_FIELD_COMPLEX,
          "Conjugate gradients need a real matrix that is stored as symmetric.");

  const int64_t n = damn_rows(A);
  double *b = calloc(6 * n + 1, sizeof *b);
  require(b != NULL, "There is no memory for the vectors.");
  double *x = b + n, *stored_x = x + n, *r = stored_x + n, *p = r + n, *q = p + n;
  for (int64_t i = 0; i < n; i++) b[i] = sin(i + 1.0);
  const double b_squared = n > 0 ? dot(b, b, n) : 1;

  check(damn_permute(A, DAMN_AXIS_ROWS, DAMN_ORDER_STORED, b, r, sizeof *b));
  const int64_t steps = solve(A, stored_x, r, p, q);
  check(damn_permute(A, DAMN_AXIS_COLS, DAMN_ORDER_ORIGINAL, stored_x, x, sizeof *x));

  /* b becomes b - A x, in the original order. */
  check(damn_spmv(A, -1, x, 1, b, NULL));
  printf("%lld steps, |b - Ax| / |b| = %.1e\n", (long long)steps, sqrt(dot(b, b, n) / b_squared));
  free(b);
  damn_close(A);
  return 0;
}
