#pragma once

#include "core/density/distribution.hpp"
#include "core/integral/finiteness.hpp"

namespace salvage {

/// The log of the integral of a density; NaN where quadrature cannot tell, as it cannot once a
/// plane has taken `budget` operations. An integral that is infinite or zero is an error.
double log_integral(const Distribution& distribution, Planner& planner, uint64_t budget);

/// The mean of h.
Truth expectation(const Distribution& distribution, const Expr& h, Planner& planner);

/// All of that but the value.
Truth finite_moments(const Distribution& distribution, const Expr& h, Planner& planner);

}  // namespace salvage
