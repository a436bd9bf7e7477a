#pragma once

#include "core/estimator/estimator.hpp"

// The weights of a Metropolis chain's proposals.

namespace salvage {

/// How many steps the chain spent at each.
std::unique_ptr<Weigher> make_holding_times();

/// The mean of that, given all the proposals. `ratio_column` holds their log f/g.
std::unique_ptr<Weigher> make_mean_occupancy(size_t ratio_column);

}  // namespace salvage
