#pragma once

#include "core/replication/spread.hpp"

namespace salvage {

/// The values of v d above the first floor, and of -v d above the second. Each column needs a spare
/// row.
struct Picked {
  std::array<double, 2> floors;
  std::array<double*, 2> values;
  std::array<size_t, 2> counts{};
};

/// Of whole rows. Where a weight v is 0, its deviation d may be anything, and is not picked.
Spread sums_of_spread(const double* v, const double* d, size_t count, Picked& picked);

}  // namespace salvage
