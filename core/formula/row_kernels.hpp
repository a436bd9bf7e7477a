#pragma once

#include "core/simd/lanes.hpp"

// What sums over data spend most of their time on. Counts are of whole rows of lanes.

namespace salvage {

/// out = start + the sum of factors[k] x columns[k].
void linear_combination(double start, std::span<const double> factors, const double* const* columns,
                        size_t count, double* out);

/// The sum of log(1 + e^t) over at most a batch, with one logarithm for them all. Its error is
/// about 1e-16 for each term, however small they are.
double softplus_total(const double* t, size_t count);

}  // namespace salvage
