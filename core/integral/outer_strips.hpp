#pragma once

#include "core/formula/tape.hpp"

namespace salvage {

/// A stretch of the first axis of a plane, and a bound on the integral over its strip.
struct Strip {
  Axis axis;
  double log_mass_bound;
};

/// Strips from left to right that leave out a negligible mass. The rule for the outer integral sees
/// only its nodes, so they are narrow where the mass is, and end at each kink or jump that depends
/// on the first coordinate alone.
std::vector<Strip> outer_strips(const Expr& log_size, const Box& support, Planner& planner);

}  // namespace salvage
