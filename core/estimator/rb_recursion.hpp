#pragma once

#include "core/simd/lanes.hpp"

namespace salvage {

/// Replaces each w by P(A = 1 | the flags of its lane sum to k), for eight short runs at once.
///
/// It finds the distribution of the sum by the plain recursion, then divides each draw out of it
/// again, from the side on which that is stable. Returns which lanes it has done: it declines one
/// that is not `wanted`, or whose count is too unlikely to be handled without a tilt.
std::array<bool, lane_count> recursion_weights(double* w, size_t rows, size_t k,
                                               const std::array<bool, lane_count>& wanted);

}  // namespace salvage
