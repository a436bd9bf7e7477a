#pragma once

#include "core/formula/interval.hpp"
#include "core/geometry/ellipsoid.hpp"

namespace salvage {

/// A frame in which a target has about a unit covariance, and the limits that are sides of boxes in
/// it.
struct PlaneFrame {
  Ellipsoid frame;
  double log_volume;
  Box limits;
};

/// Those worth trying, the likeliest first. A limit that is no side of the boxes wastes the mass
/// beyond it, and a coordinate that keeps its direction keeps its correlation with others that do.
std::vector<PlaneFrame> plane_frames(const Ellipsoid& bulk, const Box& support);

}  // namespace salvage
