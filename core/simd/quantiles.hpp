#pragma once

#include "core/simd/lanes.hpp"

// Of whole rows of u in (0, 1), and at most a batch of them. `out` may be `u`.

namespace salvage {

void cauchy_quantiles(const double* u, double* out, size_t count);
void normal_quantiles(const double* u, double* out, size_t count);

}  // namespace salvage
