#pragma once

namespace quasipath {

// Each writes n eigenvalues in ascending order, then the n eigenvectors one after another.
void symmetricEigen(const double* matrix, int n, double* out);
// `bands` holds the diagonal, then the n - 1 entries beside it.
void tridiagonalEigen(const double* bands, int n, double* out);

}  // namespace quasipath
