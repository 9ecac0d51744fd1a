// The only file that includes Eigen. It is compiled for the baseline instruction set alone: the
// linker would merge templates instantiated under different sets, and crash older processors.
#include "linalg/eigen.h"

#include <Eigen/Eigenvalues>

#include "runtime/require.h"

namespace quasipath {
namespace {

using Eigen::Map, Eigen::MatrixXd, Eigen::VectorXd;
using Solver = Eigen::SelfAdjointEigenSolver<MatrixXd>;

void write(const Solver& solver, int n, double* out) {
  require(solver.info() == Eigen::Success, "a matrix whose eigenvalues converge");
  Map<VectorXd>(out, n) = solver.eigenvalues();
  Map<MatrixXd>(out + n, n, n) = solver.eigenvectors();
}

}  // namespace

void symmetricEigen(const double* matrix, int n, double* out) {
  write(Solver(Map<const MatrixXd>(matrix, n, n)), n, out);
}

void tridiagonalEigen(const double* bands, int n, double* out) {
  Solver solver;
  solver.computeFromTridiagonal(Map<const VectorXd>(bands, n),
                                Map<const VectorXd>(bands + n, n - 1));
  write(solver, n, out);
}

}  // namespace quasipath
