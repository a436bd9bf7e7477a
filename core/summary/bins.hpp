#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Bins of one width, over the range in which some values are worth looking at.
struct Bins {
  /// From values of equal weight, which stand for so many draws.
  Bins(std::vector<double> values, double draws);

  [[nodiscard]] double edge(size_t k) const { return start + width * real(k); }

  double start = 0, width = 1;
  size_t count = 1;
  bool is_whole = true;  ///< the values are, so each lies inside a bin
};

}  // namespace salvage
