#pragma once

#include "core/base/common.hpp"

namespace salvage {

struct Minimum {
  std::vector<double> at;
  double value;
};

/// Nelder and Mead's local search, restarted until it gains nothing. It needs no derivative, and
/// takes an infinite value as a wall. `steps` are the first moves along each axis.
Minimum local_minimum(const std::function<double(const std::vector<double>&)>& f,
                      const std::vector<double>& start, const std::vector<double>& steps,
                      size_t budget);

}  // namespace salvage
