#pragma once

#include "core/fit/climb.hpp"
#include "core/fit/terrain.hpp"

namespace salvage {

/// The mode that is reached from the best of many points, on all scales. It is an error if the
/// density is positive at none.
Summit first_mode(Terrain& terrain);

/// That one, and any others that climbs reach from the quarry's starts and landmarks, and from
/// points at random and by symmetry, within so many evaluations. The first stays first.
std::vector<Summit> modes_beside(const Summit& first, Terrain& terrain, double evaluations);

/// Points ever further out from a summit, to where doubles end: along each of its axes, each
/// coordinate, and the line from the origin.
Points rays_from(const Ellipsoid& shape);

}  // namespace salvage
