#pragma once

#include "core/density/distribution.hpp"

namespace salvage {

/// Roughly where a target lies along one axis.
struct Bulk {
  double centre = 0, spread = 1;
  bool is_measured =
      false;  ///< an envelope could be built, and these are its median and half its IQR
};
Bulk bulk_of(const Distribution& target, size_t axis, Planner& planner);

/// A remedy that names a proposal for which a bound has been found.
std::string suggest_proposal(const Distribution& target, Planner& planner);

}  // namespace salvage
