#pragma once

#include "core/density/distribution.hpp"

namespace salvage {

/// Whether a proposal reaches everywhere that a target has mass.
struct Coverage {
  std::optional<std::vector<double>> missed_point{};
  std::string missed_share = "some";  ///< of the target's mass
  bool is_proved = true;              ///< if no point was found: whether there surely is none
};

/// `effort` scales the budget of the search. Below 1 the share is not measured.
Coverage check_coverage(const Distribution& target, const Distribution& proposal, Planner& planner,
                        double effort);

}  // namespace salvage
