#include "core/geometry/decompositions.hpp"

// Its bits must not depend on the CPU.
#define EIGEN_DONT_VECTORIZE
#define EIGEN_MPL2_ONLY
#include <Eigen/Eigenvalues>
#include <Eigen/Jacobi>

namespace salvage {
namespace {

using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::Index index(size_t i) { return static_cast<Eigen::Index>(i); }

}  // namespace

// Each direction is rotated into the triangle.
Square lower_root(const Points& directions, size_t dimension) {
  Square root(dimension);
  Location rest;
  for (auto next = directions.begin(); next != directions.end(); next += index(dimension)) {
    rest.assign(next, next + index(dimension));
    for (size_t j = 0; j < dimension; ++j) {
      Eigen::JacobiRotation<double> turn;
      turn.makeGivens(root(j, j), rest[j]);
      for (size_t i = j; i < dimension; ++i) {
        const double kept = std::exchange(root(i, j), turn.c() * root(i, j) - turn.s() * rest[i]);
        rest[i] = turn.s() * kept + turn.c() * rest[i];
      }
    }
  }
  return root;
}

Square lower_root(const Square& axes) {
  Points columns;
  for (size_t j = 0; j < axes.size; ++j) {
    for (size_t i = 0; i < axes.size; ++i) columns.push_back(axes(i, j));
  }
  return lower_root(columns, axes.size);
}

Square lower_inverse(const Square& lower) {
  Square inverse(lower.size);
  for (size_t i = 0; i < lower.size; ++i) {
    for (size_t j = 0; j <= i; ++j) {
      double rest = real(i == j);
      for (size_t k = j; k < i; ++k) rest -= lower(i, k) * inverse(k, j);
      inverse(i, j) = rest / lower(i, i);
    }
  }
  return inverse;
}

Spectrum::Spectrum(const Square& symmetric) : vectors(symmetric.size) {
  const Eigen::Index size = index(symmetric.size);
  const Eigen::SelfAdjointEigenSolver<Dense> solver(
      Dense(Eigen::Map<const Dense>(symmetric.entries.data(), size, size)));
  values.assign(solver.eigenvalues().begin(), solver.eigenvalues().end());
  Eigen::Map<Dense>(vectors.entries.data(), size, size) = solver.eigenvectors();
}

}  // namespace salvage
