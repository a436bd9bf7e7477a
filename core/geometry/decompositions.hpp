#pragma once

#include "core/geometry/square.hpp"

// Factors of matrices. Eigen is slow to compile, so it is in their source alone.

namespace salvage {

/// The lower triangle L with L L' = the sum of r r' over these directions r. That sum is never
/// formed, so L keeps its digits however strong the correlations.
Square lower_root(const Points& directions, size_t dimension);

/// The same for the columns of a matrix.
Square lower_root(const Square& axes);

/// Of a lower triangle.
Square lower_inverse(const Square& lower);

/// Of a symmetric matrix.
struct Spectrum {
  explicit Spectrum(const Square& symmetric);

  std::vector<double> values;  ///< rising
  Square vectors;              ///< as columns
};

}  // namespace salvage
