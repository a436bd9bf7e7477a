#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// The generalised Pareto law of one tail of a sample. Moments of order 1/shape and up are
/// infinite.
struct ParetoTail {
  /// Fits the largest values, above the least of them, by the method of Zhang and Stephens (2009).
  explicit ParetoTail(std::vector<double> largest);

  /// Whether the variance looks infinite, beyond what chance makes of an exponential tail.
  [[nodiscard]] bool is_heavy() const;

  double shape = unknown;  ///< NaN if there are too few values to tell
  size_t count = 0;        ///< of the values that it rests on
};

}  // namespace salvage
