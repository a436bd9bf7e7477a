#pragma once

#include "core/geometry/surface.hpp"
#include "core/tiles/tiling.hpp"

namespace salvage {

/// Boxes that cover the limits in one frame, each under a tangent plane.
struct PlaneFit {
  std::vector<Tiling::Tile> tiles{};  ///< none if no planes could be laid
  std::vector<Location> touched{};    ///< a few of the points that they touch, from all over
  double work = 0;                    ///< the units spent on the first boxes
};

/// `concave` is a log density that is roughly a standard normal's, and errs by at most `rounding`.
PlaneFit fit_planes(const Surface& concave, const Box& limits, double rounding,
                    double log_integral);

}  // namespace salvage
