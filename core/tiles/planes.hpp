#pragma once

#include "core/tiles/tiling.hpp"

namespace salvage {

/// Tangent planes above a log density that is concave on its support (after Nygren and Nygren
/// 2006). `bulk` has about its mean and covariance, and `log_integral` is about the log of its
/// integral. There are none if some box has no plane of finite mass.
std::optional<Tiling> planes_above(const Expr& concave, const Box& support, const Ellipsoid& bulk,
                                   double log_integral, Planner& planner);

}  // namespace salvage
