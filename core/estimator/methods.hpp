#pragma once

#include "core/estimator/estimator.hpp"

// The entries of the table in estimator.cpp.

namespace salvage::method {

extern const Method accepted_mean, thinned_sum;                        // ar.cpp
extern const Method given_the_count, weighted_sum;                     // rb.cpp
extern const Method termwise, termwise_rescaled, modified_importance;  // iar.cpp
extern const Method self_normalised;                                   // snis.cpp
extern const Method controlled_mean, controlled_sum;                   // cv.cpp
extern const Method holding_times, mean_occupancy;                     // occupancy.cpp

/// For a weigher that needs nothing to be made.
template <class Kind>
std::unique_ptr<Weigher> plain(const Provenance& /*provenance*/) {
  return std::make_unique<Kind>();
}

}  // namespace salvage::method
