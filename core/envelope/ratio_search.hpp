#pragma once

#include "core/envelope/bound.hpp"
#include "core/geometry/surface.hpp"

namespace salvage {

/// A target and a proposal that are known by their values. Each is -infinity outside its box.
struct KnownPair {
  Surface log_target, log_proposal;
  Box limits, support;  ///< of the target, and of the proposal
  Points draws;         ///< some thousands, from the proposal
  std::vector<Location> starts{};
};

struct SearchedRatio {
  Bound bound;
  double log_mean = unknown;  ///< of f/g over the draws
};

/// One that is FittedMixture::margin above f/g at the peak.
Bound searched_bound(double log_bound, const Location& peak);

/// The bound, from climbs; or that f/g is still rising where both have all but vanished.
SearchedRatio search_for_bound(const KnownPair& pair);

/// Whether the target has mass just outside the proposal's support.
std::optional<Bound> find_uncovered(const KnownPair& pair);

}  // namespace salvage
