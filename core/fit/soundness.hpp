#pragma once

#include "core/fit/climb.hpp"
#include "core/fit/terrain.hpp"

// Whether what a search has found far from a mode is the target, or the end of its arithmetic.

namespace salvage {

/// The part of the support that is worth keeping, if on the way from the mode to `y` the density
/// falls to nothing and then turns to rounding, as where large terms cancel.
std::optional<Box> before_the_noise(const Summit& mode, const Location& y, Terrain& terrain);

/// Refuses a target that is still high where doubles end, or flat along some line.
void check_falls_off(const Summit& mode, const Terrain& terrain);

Error out_of_reach(const std::string& reason);

}  // namespace salvage
