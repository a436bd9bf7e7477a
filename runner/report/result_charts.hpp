#pragma once

#include "runner/report/chart.hpp"
#include "runner/report/summary.hpp"

namespace salvage {

struct ChartGroup {
  std::string heading;
  std::vector<Chart> charts;
};

/// The charts of an experiment's results: a group for each of its first few functions.
std::vector<ChartGroup> result_charts(const Results& results, const Section& section);

inline constexpr size_t max_charted_functions = 4;

/// An estimator has one colour and shape everywhere.
Ink ink_of(std::string_view estimator);

}  // namespace salvage
