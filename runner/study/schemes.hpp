#pragma once

#include "runner/study/problem.hpp"
#include "runner/suite/suite.hpp"

namespace salvage {

/// The scheme of an experiment, for the params in the scope.
SchemePtr plan_scheme(const Experiment& experiment, const Scope& scope, Planner& planner,
                      Call& call);

}  // namespace salvage
