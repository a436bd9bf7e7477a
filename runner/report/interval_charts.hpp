#pragma once

#include "runner/report/chart.hpp"
#include "salvage/estimates.hpp"

namespace salvage {

/// For each of the first few functions, its estimates side by side.
std::vector<Chart> interval_charts(const std::vector<EstimateRow>& estimates);

}  // namespace salvage
