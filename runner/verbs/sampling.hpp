#pragma once

#include "core/scheme/acceptance.hpp"
#include "runner/verbs/requests.hpp"

// What sample() and a Sampler share.

namespace salvage {

void warn_of(const PlannedProblem& problem, Call& call);

/// Whether the draws must be made on the calling thread, or are quickest there.
bool is_best_on_caller(const PlannedProblem& problem, const Call& call);

/// Values that have been handed on cannot be taken back.
Error in_a_stream(const BoundViolated& violation, const Call& call);

}  // namespace salvage
