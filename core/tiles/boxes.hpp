#pragma once

#include "core/tiles/tiling.hpp"

namespace salvage {

/// Level tiles that interval arithmetic proves to lie above a log density, cut for about `work`
/// operations at most. There are none if some part has no bound, or if the mass at the far
/// end of an axis is not negligible.
std::optional<Tiling> boxes_above(const Expr& log_density, const Box& support, double work,
                                  Planner& planner);

}  // namespace salvage
