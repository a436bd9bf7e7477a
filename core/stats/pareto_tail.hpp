#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// The generalised Pareto law of one tail of a sample, fitted as in Pareto-smoothed importance
/// sampling (Vehtari and others 2024). Moments of order 1/shape and up are infinite.
struct ParetoTail {
  /// How many of a sample's largest values to fit.
  static size_t values_for(double sample_size);

  /// Fits them, above the least of them, by the method of Zhang and Stephens (2009), if at least
  /// `fewest` are above it.
  ParetoTail(std::vector<double> largest, size_t fewest);

  /// The k that is reported: the shape, drawn towards 1/2 by a prior worth ten values.
  [[nodiscard]] double index() const { return (shape * real(count) + 5) / (real(count) + 10); }

  /// Whether the variance looks infinite, beyond what chance makes of an exponential tail.
  [[nodiscard]] bool is_heavy() const;

  double shape = unknown;  ///< NaN if there are too few values to tell
  size_t count = 0;        ///< of the values that it rests on
};

}  // namespace salvage
