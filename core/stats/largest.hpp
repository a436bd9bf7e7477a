#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Leaves the `size` largest at the front, in no order, and returns the least of them; -infinity if
/// there are no more than that. None may be NaN, and the others are lost.
double largest_first(std::span<double> values, size_t size);

/// The same, and it drops the others.
inline double keep_largest(std::vector<double>& values, size_t size) {
  const double least = largest_first(values, size);
  values.resize(std::min(values.size(), size));
  return least;
}

}  // namespace salvage
