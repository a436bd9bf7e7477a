#pragma once

#include "core/density/distribution.hpp"

namespace salvage {

/// What is known of h before any draw.
struct Truth {
  double value = unknown;
  /// The least of the orders 1, 2 and 4 whose moment is infinite; 0 if none is known to be.
  int infinite_moment = 0;
};

/// The log of the integral of a density; NaN where quadrature cannot tell. An integral that is
/// infinite or zero is an error.
double log_integral(const Distribution& distribution, Planner& planner);

/// The mean of h under a density whose integral is exp(log_mass).
Truth expectation(const LogForm& density, double log_mass, const Box& support, const Expr& h,
                  Planner& planner);

/// As Truth::infinite_moment, when each draw's h is multiplied by a weight with this log form.
int infinite_moment(const LogForm& density, const Box& support, const Expr& h,
                    const LogForm& weight, Planner& planner);

}  // namespace salvage
