#include "spectral/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "specvmm/errors.hpp"

namespace specvmm::spectral {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::MatrixXd to_eigen(const Matrix& a) {
  return Eigen::Map<const RowMajor>(a.entries.data(), a.rows, a.columns);
}

Matrix from_eigen(const Eigen::MatrixXd& a) {
  Matrix copy(static_cast<int>(a.rows()), static_cast<int>(a.cols()));
  Eigen::Map<RowMajor>(copy.entries.data(), a.rows(), a.cols()) = a;
  return copy;
}

}  // namespace

Eigensystem symmetric_eigensystem(const Matrix& a) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(to_eigen(a));
  if (solver.info() != Eigen::Success) throw Error("an axis's operator could not be diagonalised");
  return {{solver.eigenvalues().begin(), solver.eigenvalues().end()},
          from_eigen(solver.eigenvectors()),
          from_eigen(solver.eigenvectors().transpose())};
}

Eigensystem general_eigensystem(const Matrix& a) {
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(to_eigen(a));
  const auto& values = solver.eigenvalues();
  if (solver.info() != Eigen::Success || values.imag().norm() > values.real().norm())
    throw Error("an axis's operator could not be diagonalised");
  Eigen::MatrixXd vectors = solver.pseudoEigenvectors();
  vectors.colwise().normalize();
  Eigensystem system{{}, from_eigen(vectors), {}};
  for (const auto& value : values) system.values.push_back(value.real());
  system.inverse = inverse(system.vectors);
  return system;
}

Matrix inverse(const Matrix& a) { return from_eigen(to_eigen(a).partialPivLu().inverse()); }

}  // namespace specvmm::spectral
