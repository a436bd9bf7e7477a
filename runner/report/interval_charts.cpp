#include "runner/report/interval_charts.hpp"

#include "runner/report/result_charts.hpp"

namespace salvage {
namespace {

constexpr size_t most_charts = 12;

}  // namespace

std::vector<Chart> interval_charts(const std::vector<EstimateRow>& estimates) {
  std::vector<Chart> charts;
  for (const EstimateRow& row : estimates) {
    if (row.estimator == estimates[0].estimator) {
      if (charts.size() == most_charts) break;
      charts.push_back({"estimates",
                        "The mean of " + row.h,
                        {"estimator"},
                        {"estimate, with its 95% interval"}});
    }
    Chart& chart = charts.back();
    chart.x.categories.push_back(row.estimator);
    chart.series.push_back(
        {"",
         Series::Style::markers,
         ink_of(row.estimator),
         {{real(chart.x.categories.size()), row.estimate, row.upper - row.estimate}}});
  }
  return charts;
}

}  // namespace salvage
