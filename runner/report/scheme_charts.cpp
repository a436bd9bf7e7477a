#include "runner/report/scheme_charts.hpp"

#include "core/base/text.hpp"
#include "core/estimator/estimation.hpp"
#include "core/replication/along_run.hpp"
#include "core/replication/first_accepted.hpp"
#include "core/scheme/generalized.hpp"
#include "core/scheme/metropolis.hpp"
#include "core/scheme/perfect.hpp"
#include "core/scheme/thinning.hpp"
#include "core/simd/scratch.hpp"
#include "runner/report/corner_plot.hpp"
#include "runner/report/density_charts.hpp"

namespace salvage {
namespace {

using Style = Series::Style;

// The pictures of a cell take about this much work, at most.
constexpr double work_limit = 3e7;

// The first proposals of the first replications. A draw that is cut off at the limit shows as
// rejections, just as it does in the study.
PicturedDraws first_draws(const Cell& cell, uint64_t seed, size_t count,
                          uint64_t replications = ~uint64_t{0}) {
  const Scheme& scheme = *cell.scheme;
  count = std::min(count, static_cast<size_t>(work_limit / scheme.work_each) + 20);
  AlongRun run(scheme, cell.key(seed),
               std::min<uint64_t>(cell.n, scheme.has_dependent_draws ? count : cell.n),
               std::min<uint64_t>(cell.max_proposals, count), {});
  PicturedDraws sample;
  for (uint64_t r = 0;
       sample.draws.size() < count && r < std::min<uint64_t>(replications, 20 * count); ++r) {
    run.draw(r);
    run.read([&](const Tile& tile) {
      sample.add(tile.z, scheme.dimension, tile.w, tile.accepted, tile.draws(), count);
    });
  }
  return sample;
}

Chart points_chart(const Cell& cell, const Envelope& envelope, uint64_t seed, bool is_intensity,
                   Planner& planner) {
  const PicturedDraws sample = first_draws(cell, seed, 400);
  if (cell.scheme->dimension > 1) return plane_chart(sample, cell.scheme->coordinates());
  return envelope_chart(envelope, sample, is_intensity, planner);
}

Chart survival_chart(const Cell& cell) {
  Series unfinished{"exact", Style::curve, Ink::blue};
  double chance = 1;
  for (uint64_t step = 1; step <= std::min<uint64_t>(cell.max_proposals, 100) && chance > 1e-3;
       ++step) {
    unfinished.points.push_back({real(step), chance *= 1 - cell.scheme->acceptance_at(step)});
  }
  return {"survival",
          "The chance that the first draw has not ended",
          {"step i", false, true},
          {"chance"},
          {unfinished},
          0};
}

Chart states_chart(const Cell& cell, uint64_t seed, Planner& planner) {
  const PicturedDraws sample = first_draws(cell, seed, 20'000);
  std::map<double, double> counts;
  double total = 0;
  for (const PicturedDraws::Draw& draw : sample.draws) {
    counts[draw.x] += real(draw.accepted);
    total += real(draw.accepted);
  }
  Series law{"stationary law", Style::area, Ink::grey};
  Series seen{"accepted draws", Style::markers, Ink::blue};
  for (int state = 0; !counts.empty() && state <= counts.rbegin()->first; ++state) {
    const double mass = cell.scheme->truth(equal(Expr::variable(0), state), planner).value;
    const double share = counts[state] / total;
    law.points.insert(law.points.end(), {{state - 0.5, mass}, {state + 0.5, mass}});
    seen.points.push_back({real(state), share, z_95 * std::sqrt(share * (1 - share) / total)});
  }
  return {"states",
          "Accepted draws against the stationary law",
          {"state", false, true},
          {"share"},
          {law, seen},
          {},
          fmt::format("{:.0f} draws, with 95% intervals.", total)};
}

Chart trace_chart(const Cell& cell, uint64_t seed) {
  Series path{"chain", Style::curve, Ink::blue};
  Series refused{"rejected proposal", Style::dots, Ink::vermilion, {}, true};
  double step = 0;
  for (const PicturedDraws::Draw& draw : first_draws(cell, seed, 100, 1).draws) {
    const double state = draw.accepted ? draw.x : path.points.back().y;
    path.points.insert(path.points.end(), {{step + 0.5, state}, {step + 1.5, state}});
    if (++step > 1 && !draw.accepted) refused.points.push_back({step, draw.x});
  }
  return {"trace",
          "The chain of replication 1",
          {"step", false, true},
          {cell.scheme->coordinates()[0]},
          {path, refused}};
}

// Of the first replication that finishes, with a smaller n if the cell's is too large to see.
Chart weights_chart(Cell cell, uint64_t seed) {
  const Scheme& scheme = *cell.scheme;
  const bool by_step = scheme.has_dependent_draws;
  const uint64_t own_n = cell.n;
  cell.n =
      std::clamp<uint64_t>(static_cast<uint64_t>((by_step ? 60 : 300) / scheme.proposals_per_unit),
                           std::min<uint64_t>(cell.n, 3), cell.n);
  const uint64_t limit =
      std::min(cell.max_proposals,
               static_cast<uint64_t>(std::clamp(work_limit / scheme.work_each, 30.0, 1e5)));
  AlongRun run(scheme, cell.key(seed), cell.n, limit, {});
  uint64_t replication = 0;
  for (run.draw(0); !run.complete[0] && real(replication * limit) * scheme.work_each < work_limit &&
                    replication < 100;)
    run.draw(++replication);
  Chart chart{"weights",
              "Each estimator's weights on one replication",
              {by_step ? "step" : "w, the chance of acceptance", false, by_step},
              {"weight times n"},
              {},
              0};
  if (!run.complete[0] || !scheme.provenance.has(Need::w)) return chart;
  const Program one({1});
  Estimation estimation(cell.estimators, scheme.provenance, one, 1, Estimation::Extras::none);
  estimation.estimate(run);
  const auto stride = static_cast<size_t>(run.counts.proposals[0] / 400) + 1;
  for (size_t e = 0; e < cell.estimators.size(); ++e) {
    const bool is_baseline = cell.estimators[e] == &baseline_estimator();
    Series& series = chart.series.emplace_back(Series{std::string(cell.estimators[e]->name),
                                                      Style::markers,
                                                      ink_of(cell.estimators[e]->name),
                                                      {},
                                                      is_baseline});
    if (run.counts.proposals[0] > 80) series.style = Style::dots;
    run.read([&](const Tile& tile) {
      const Scratch weights(1, tile.size());
      estimation.weights(tile, e, weights[0]);
      for (size_t j = 0; j < tile.draws(); ++j) {
        if (j % stride == 0 || tile.accepted[j] != 0)
          series.points.push_back(
              {by_step ? real(j + 1) : tile.w[j], weights[0][j] * real(cell.n)});
      }
    });
  }
  chart.caption = fmt::format(
      "{} with n = {}: {}{}.",
      cell.n == own_n ? fmt::format("Replication {}", replication + 1) : "A replication", cell.n,
      counted(static_cast<uint64_t>(run.counts.proposals[0]), "proposal"),
      stride > 1 ? fmt::format(", with one in {} of the rejected ones shown", stride) : "");
  return chart;
}

}  // namespace

std::vector<Chart> scheme_charts(const Cell& cell, uint64_t seed, Planner& planner) {
  const Scheme* const scheme = cell.scheme.get();
  const bool is_line = scheme->dimension == 1;
  std::vector<Chart> charts;
  if (const auto* plain = dynamic_cast<const AcceptReject*>(scheme)) {
    charts.push_back(points_chart(cell, plain->envelope, seed, false, planner));
    const auto affordable =
        static_cast<uint64_t>(work_limit / scheme->work_each / scheme->proposals_per_unit);
    if (!is_line)
      charts.push_back(
          corner_chart(first_accepted(*scheme, cell.key(seed),
                                      std::min(affordable, draws_in_a_corner_plot), planner),
                       scheme->coordinates()));
  } else if (const auto* thinning = dynamic_cast<const Thinning*>(scheme)) {
    charts.push_back(points_chart(cell, thinning->envelope(), seed, true, planner));
  } else if (const auto* generalized = dynamic_cast<const Generalized*>(scheme)) {
    charts.push_back(survival_chart(cell));
    charts.push_back(
        is_line ? histogram_chart(generalized->target(), first_draws(cell, seed, 50'000), planner)
                : plane_chart(first_draws(cell, seed, 400), scheme->coordinates()));
  } else if (dynamic_cast<const Metropolis*>(scheme) != nullptr) {
    charts.push_back(trace_chart(cell, seed));
  } else if (dynamic_cast<const PerfectSampler*>(scheme) != nullptr) {
    charts.push_back(is_line ? states_chart(cell, seed, planner)
                             : plane_chart(first_draws(cell, seed, 400), scheme->coordinates()));
  }
  charts.push_back(weights_chart(cell, seed));
  return charts;
}

}  // namespace salvage
