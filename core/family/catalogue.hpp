#pragma once

#include "core/density/distribution.hpp"
#include "core/formula/scope.hpp"

namespace salvage {

/// The distribution that the syntax names, such as gamma(2, rate=3).
Distribution make_distribution(const Syntax& syntax, const Scope& scope, Planner& planner);

}  // namespace salvage
