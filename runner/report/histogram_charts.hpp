#pragma once

#include "core/summary/histogram.hpp"
#include "runner/report/chart.hpp"

namespace salvage {

/// One for each estimator, with its error band, all on the same scales.
std::vector<Chart> histogram_charts(const Histogram& histogram, const std::string& h,
                                    const Estimators& estimators);

}  // namespace salvage
