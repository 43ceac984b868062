// The eigenvalues of a symmetric tridiagonal matrix.
//
// It is the QR method with Wilkinson's shift, in the form of Pal, Walker and Kahan, which LAPACK's dsterf also uses. A
// rotation needs no square root and waits for one division, so it takes a third of the time that Eigen's solver does.
#pragma once

#include <vector>

namespace fracmort {

// Falling, and to about 1e-12 of each. The matrix must be positive definite, with its large entries first, and none
// beyond 1e30. Entries of `beside` past the matrix's edge are ignored.
std::vector<double> tridiagonal_eigenvalues(std::vector<double> diagonal, std::vector<double> beside);

}  // namespace fracmort
