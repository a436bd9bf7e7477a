#pragma once

#include "core/density/distribution.hpp"

namespace salvage {

/// A reason why there may be no bound after all. Stored plans hold these numbers.
enum class Doubt { none, hidden_tail, support, end_of_range };
std::string doubt_text(Doubt doubt);

/// The supremum of a ratio, in logs.
struct Supremum {
  enum class Kind { finite, pole, tail };
  Kind kind = Kind::finite;
  double seen = -infinity;   ///< a value that the ratio surely reaches, or comes arbitrarily near
  double upper = -infinity;  ///< the bound to use
  std::vector<double> at{};  ///< the maximum or the pole; infinite in a coordinate for a tail
  bool certified = false;    ///< whether interval arithmetic proved `upper` over `proved_over`
  Box proved_over{};
  Doubt doubt = Doubt::none;
};

/// The supremum of `ratio` over `box`. A proof must cover wherever draws can fall.
/// The proposal's `sampler` gives the units of each axis, and points for local searches if the
/// proof fails. `effort` scales the budget.
Supremum find_supremum(const LogForm& ratio, const Box& box, const PointSampler& sampler,
                       Planner& planner, double effort = 1);

}  // namespace salvage
