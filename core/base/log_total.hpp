#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// The log of the sum of the exponentials.
inline double log_total_of(std::span<const double> logs) {
  const double top = logs.empty() ? -infinity : *std::max_element(logs.begin(), logs.end());
  if (std::isinf(top)) return top;
  double sum = 0;
  for (const double x : logs) sum += std::exp(x - top);
  return top + std::log(sum);
}

}  // namespace salvage
