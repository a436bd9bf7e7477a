#pragma once

#include "core/sampler/sampler.hpp"

// Draws that are the same in every run, for searches and rough estimates.

namespace salvage {

/// Hands on batches of them for as long as `take` returns true.
void for_pilot_batches(const PointSampler& sampler,
                       const std::function<bool(double* const* columns)>& take);
std::vector<std::vector<double>> pilot_points(const PointSampler& sampler, size_t count);

}  // namespace salvage
