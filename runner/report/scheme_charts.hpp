#pragma once

#include "runner/report/result_charts.hpp"

namespace salvage {

/// Pictures of how a cell draws, suited to its scheme, and of each estimator's weights on one
/// replication. They come from the run's own streams.
std::vector<Chart> scheme_charts(const Cell& cell, uint64_t seed, Planner& planner);

}  // namespace salvage
