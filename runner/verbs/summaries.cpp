#include "runner/verbs/summaries.hpp"

#include "core/estimator/polled_run.hpp"
#include "core/formula/stable.hpp"
#include "core/summary/quantiles.hpp"
#include "runner/report/corner_plot.hpp"
#include "runner/report/histogram_charts.hpp"

namespace salvage {
namespace {

// A sheet with more would be too long to look at.
constexpr size_t most_charted = 16;

// The baseline, if there are flags, and the last of the others; or else cv.
Estimators charted_estimators(const Estimators& chosen, const Provenance& provenance) {
  Estimators charted;
  if (provenance.has(Need::flags)) charted.push_back(&baseline_estimator());
  const auto other = std::find_if(chosen.rbegin(), chosen.rend(),
                                  [](const Estimator* e) { return e != &baseline_estimator(); });
  charted.push_back(other != chosen.rend() ? *other : choose_estimators({"cv"}, provenance)[0]);
  return charted;
}

Points accepted_points(Run& run, size_t dimension) {
  Points points;
  run.read([&](const Tile& tile) {
    for (size_t j = 0; j < tile.size() && points.size() < draws_in_a_corner_plot * dimension; ++j) {
      for (size_t i = 0; i < dimension && tile.accepted[j] != 0; ++i)
        points.push_back(tile.z[i][j]);
    }
  });
  return points;
}

}  // namespace

MeanWeight Summaries::give(Run& run, EstimateResult& result, const Call& call) const {
  const auto poll = [&] { call.monitor->check_stop(); };
  PolledRun polled(run, poll);
  const auto name = [&](size_t e) { return std::string(estimators[e]->name); };
  const SingleEstimates single =
      single_estimates(polled, provenance, integrands, estimators, coordinates);
  for (const SingleEstimate& e : single.estimates) {
    std::vector<Flag> flags;
    if (e.heavy_tail) flags.push_back(Flag::heavy_tail);
    if (e.few_draws) flags.push_back(Flag::few_draws);
    result.estimates.push_back({integrands[e.function].name, name(e.estimator), e.value,
                                e.standard_error, e.lower(), e.upper(), e.worth, e.tail_shape,
                                flags});
  }
  result.log_evidence = log_unit + std::log(single.weight.mean);
  result.log_evidence_se = single.weight.standard_error / single.weight.mean;
  if (!quantiles.empty()) {
    for (const Quantile& q : quantiles_of(polled, provenance, compile(integrands),
                                          integrands.size(), estimators, quantiles, poll))
      result.quantiles.push_back(
          {integrands[q.function].name, name(q.estimator), q.p, q.value, q.lower, q.upper});
  }
  if (chart) {
    const Estimators charted = charted_estimators(estimators, provenance);
    std::vector<Chart> charts;
    for (const Integrand& h :
         std::span(integrands).first(std::min(integrands.size(), most_charted))) {
      const Histogram histogram(polled, provenance, safeguarded(h.formula), charted, single.weight);
      for (Chart& one : histogram_charts(histogram, h.name, charted))
        charts.push_back(std::move(one));
    }
    if (with_corner_plot)
      charts.push_back(corner_chart(accepted_points(polled, coordinates.size()), coordinates));
    result.chart = sheet_svg(std::move(charts), 2, "Histograms, with 95% intervals");
  }
  return single.weight;
}

void check_quantiles(std::span<const double> ps, const Call& call) {
  if (ps.size() > max_quantiles) {
    throw bad_input(fmt::format("there are {}, and the limit is {}", ps.size(), max_quantiles),
                    "give fewer at a time")
        .at(call.spell("quantiles"));
  }
  for (const double p : ps) {
    if (p > 0 && p < 1) continue;
    throw bad_input(fmt::format("{} must be above 0 and below 1", p),
                    p > 1 && p < 100 ? fmt::format("for {}% write {:.10g}", p, p / 100)
                                     : "give shares such as 0.025, 0.5 and 0.975")
        .at(call.spell("quantiles"));
  }
}

}  // namespace salvage
