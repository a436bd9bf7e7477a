#pragma once

#include "core/formula/log_form.hpp"
#include "core/planning/planner.hpp"

// Which integrals and moments are finite. That takes far less work than their values.

namespace salvage {

/// What is known of h before any draw.
struct Truth {
  double value = unknown;
  /// The least of the orders 1, 2 and 4 whose moment is infinite; 0 if none is known to be.
  int infinite_moment = 0;
  bool has_variance = false;  ///< is shown to have one
  bool is_undecided = false;  ///< whether it has one, as the formula cannot be followed far enough

  /// Takes in what is known of another part of the same estimate.
  void join(const Truth& other);
};

/// In several dimensions: whether the integral is infinite over a cone.
bool diverges_on_a_cone(const LogForm& form, const Box& support, Planner& planner);

/// A Truth without its value, when each draw's h is multiplied by a weight with this log form.
Truth finite_moments(const LogForm& density, const Box& support, const Expr& h, Planner& planner,
                     const LogForm& weight = {});

}  // namespace salvage
