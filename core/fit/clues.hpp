#pragma once

#include "core/fit/terrain.hpp"

namespace salvage {

/// Adds the hints and the landmarks that a log density's formula reveals: where its sums of squares
/// are least, where interval arithmetic finds it highest, and its numbers and data.
void add_clues(Quarry& quarry, const Expr& log_density, Planner& planner);

}  // namespace salvage
