// The C library as a contestant (see bench/contestant.ts). Run as: libdamn ANSWER FILE X THREADS
#include <damn.h>

#include "peer.h"

int main(int, char **arguments) {
  const auto check = [](int status) {
    if (status != DAMN_OK) throw std::runtime_error(damn_last_error());
  };
  damn_matrix *matrix;
  check(damn_open(arguments[2], &matrix));
  const std::vector<double> x = readArray<double>(arguments[3]);
  std::vector<double> y(damn_rows(matrix));
  damn_options options{};
  options.order = DAMN_ORDER_STORED;
  options.threads = std::stoi(arguments[4]);

  const auto multiply = [&] { check(damn_spmv(matrix, 1, x.data(), 0, y.data(), &options)); };
  multiply();
  std::ofstream(arguments[1], std::ios::binary).write(reinterpret_cast<char *>(y.data()), y.size() * sizeof(double));
  serveEpochs("C", multiply);
  damn_close(matrix);
}
