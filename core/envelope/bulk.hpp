#pragma once

#include "core/density/distribution.hpp"

namespace salvage {

/// Roughly where a target lies along one axis.
struct Bulk {
  double centre = 0, spread = 1;
  /// Whether an envelope could be built, so that these are its median and half its IQR.
  bool is_measured = false;
};

Bulk bulk_of(const Distribution& target, size_t axis, Planner& planner);

}  // namespace salvage
