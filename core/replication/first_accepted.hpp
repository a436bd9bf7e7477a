#pragma once

#include "core/geometry/square.hpp"
#include "core/scheme/scheme.hpp"

namespace salvage {

/// The first accepted points of the run with this key, drawn again; fewer if they would take long.
Points first_accepted(const Scheme& scheme, uint64_t key, uint64_t count, Planner& planner);

}  // namespace salvage
