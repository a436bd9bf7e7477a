#include "runner/report/histogram_charts.hpp"

namespace salvage {

std::vector<Chart> histogram_charts(const Histogram& histogram, const std::string& h,
                                    const Estimators& estimators) {
  const Bins& bins = histogram.bins;
  std::vector<Chart> charts;
  double top = 0;
  for (size_t e = 0; e < estimators.size(); ++e) {
    const bool is_plain = estimators[e] == &baseline_estimator();
    Series bars{"estimate, with its 95% interval", Series::Style::band,
                is_plain ? Ink::black : Ink::blue};
    double inside = 0;
    for (size_t k = 0; k < bins.count; ++k) {
      const auto [share, error] = histogram.shares[e][k];
      for (const size_t edge : {k, k + 1})
        bars.points.push_back({bins.edge(edge), share / bins.width, z_95 * error / bins.width});
      top = std::max(top, std::fmax(share, share + z_95 * error) / bins.width);
      inside += share;
    }
    charts.push_back(
        {.name = is_plain ? "accepted" : "recycled",
         .title = is_plain ? "The accepted draws alone"
                           : fmt::format("All the draws, weighted by {}", estimators[e]->name),
         .x = {inside > 0.9995 ? h : fmt::format("{} ({:.1f}% is in the picture)", h, 100 * inside),
               false, bins.is_whole},
         .y = {bins.is_whole ? "mass" : "density"},
         .series = {std::move(bars)}});
  }
  for (Chart& chart : charts) chart.y.includes = {0, top};
  return charts;
}

}  // namespace salvage
