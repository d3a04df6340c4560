// Eigen's row-major product, which OpenMP threads, and its product from one triangle, which has one thread.
#include <Eigen/SparseCore>

#include "peer.h"

namespace {

using Sparse = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>;

Sparse view(const Csr &matrix, int cols) {
  return Sparse(matrix.rows(), cols, matrix.values.size(), matrix.rowptr.data(), matrix.colids.data(),
                matrix.values.data());
}

}  // namespace

int main(int count, char **arguments) {
  if (count == 1) {
    std::cout << EIGEN_WORLD_VERSION << "." << EIGEN_MAJOR_VERSION << "." << EIGEN_MINOR_VERSION << std::endl;
    return 0;
  }
  Peer peer(arguments);
  Eigen::Map<Eigen::VectorXd> x(peer.x.data(), peer.x.size()), y(peer.y.data(), peer.y.size());
  Csr lower;
  peer.offer("CSR", [&] { y.noalias() = view(peer.matrix, peer.cols()) * x; });
  if (peer.symmetric) {
    lower = peer.matrix.lowerTriangle();
    peer.offer("symmetric CSR", [&] { y.noalias() = view(lower, peer.cols()).selfadjointView<Eigen::Lower>() * x; });
  }
  peer.serveFastest();
}
