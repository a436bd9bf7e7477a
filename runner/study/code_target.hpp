#pragma once

#include "core/fit/fitted_mixture.hpp"
#include "runner/call/call.hpp"
#include "salvage/problem.hpp"

// Planning for a target that is the user's code.

namespace salvage {

/// Its limits. `dimension` is the proposal's, if there is one.
Box limits_of(const BatchTarget& target, const std::vector<Location>& starts,
              std::optional<size_t> dimension = {});

/// Its log density, for as long as the call lasts.
Surface surface_of(const BatchTarget& target, const Box& limits, Call& call);

/// A proposal and a bound, from its values.
FittedMixture fitted_to(const BatchTarget& target, const std::vector<Location>& starts,
                        Planner& planner, Call& call);

/// Refuses starts that are no points of this support.
void check_starts(const std::vector<Location>& starts, const Box& support, const Call& call);

}  // namespace salvage
