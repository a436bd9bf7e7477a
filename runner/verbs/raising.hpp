#pragma once

#include "runner/verbs/requests.hpp"

namespace salvage {

/// Plans a problem and draws from it. If a draw exceeds a bound that was searched for, it raises
/// the bound, tells the user, and calls `draw` again, which must forget all that it drew before.
void draw_raising_the_bound(const PosedProblem& posed, MassWanted mass, Call& call,
                            FunctionRef<void(const PlannedProblem&)> draw);

}  // namespace salvage
