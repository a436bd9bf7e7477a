#include "salvage/verbs/sample.hpp"

#include "core/replication/first_accepted.hpp"
#include "runner/io/memory.hpp"
#include "runner/report/corner_plot.hpp"
#include "runner/report/density_charts.hpp"
#include "runner/report/draws.hpp"
#include "runner/verbs/raising.hpp"
#include "runner/verbs/sampling.hpp"
#include "runner/verbs/streamer.hpp"

namespace salvage {
namespace {

// A picture needs no more accepted draws than these.
constexpr uint64_t draws_in_a_histogram = 1'000'000;

// From the first of the values, which are drawn again.
Chart chart_of(const Cell& cell, const Distribution& target, uint64_t key, Planner& planner) {
  const Scheme& scheme = *cell.scheme;
  if (scheme.dimension > 1)
    return corner_chart(
        first_accepted(scheme, key, std::min(cell.n, draws_in_a_corner_plot), planner),
        scheme.coordinates());
  PicturedDraws sample;
  for (const double x :
       first_accepted(scheme, key, std::min(cell.n, draws_in_a_histogram), planner))
    sample.draws.push_back({x, 0, 1, true});
  return histogram_chart(target, sample, planner);
}

// A header comes first, so the proposals of a run are counted by drawing them.
uint64_t rows_to_come(const SampleRequest& request, const Cell& cell, uint64_t key, Call& call) {
  if (!request.all || !request.sink || request.sink->format != Format::npy) return request.n;
  if (cell.scheme->calls_user_code)
    throw bad_input("counting the proposals first would call the target's code twice",
                    "leave the sink out, and render the result");
  call.monitor->begin(Progress::Stage::drawing, cell.expected_proposals());
  DrawOutlet nowhere([](std::span<const double> /*numbers*/) {});
  return stream_draws(cell, key, 0, call, DrawColumns(*cell.scheme, false), nowhere);
}

SampleResult draw_once(const SampleRequest& request, const PlannedProblem& problem,
                       std::optional<uint64_t>& seed, Call& call) {
  warn_of(problem, call);
  if (request.chart && problem.envelope() == nullptr)
    throw bad_input("a chart would call the target's code again",
                    "leave the chart out, or write the target as a formula");
  Planner planner = call.planner();
  const bool keeps_w = request.all || real(request.n) < problem.draws_to_repay_without_w();
  const PlannedProblem drawn = keeps_w ? problem : problem.without_w(planner);
  const Cell cell = single_cell(drawn.scheme(call, Call::Sharing::by_function), request.n,
                                request.max_proposals, call);
  SampleResult result;
  result.seed = *(seed = call.seed_or_new(seed));
  const uint64_t key = single_key(*cell.scheme, result.seed);
  const DrawColumns columns(*cell.scheme, request.all);
  DrawOutlet outlet(columns.names, request.sink, result, rows_to_come(request, cell, key, call));
  if (!request.sink) reserve_quickly(result.values, request.n * columns.names.size());
  begin_drawing(cell, cell.expected_proposals(), call);
  try {
    call.on_caller_if(!request.sink && is_best_on_caller(problem, call), [&] {
      result.proposals = stream_draws(cell, key, 0, call, columns, outlet);
    });
  } catch (const BoundViolated& violation) {
    if (request.sink && problem.is_searched()) throw in_a_stream(violation, call);
    throw;
  }
  outlet.finish();
  if (request.chart)
    result.chart = pruned_svg(chart_of(cell, problem.envelope()->target, key, planner));
  return result;
}

SampleResult draw(const SampleRequest& request, Call& call) {
  check_counts(request.n, request.max_proposals, call);
  std::optional<uint64_t> seed = request.seed;
  SampleResult result;
  draw_raising_the_bound(
      PosedProblem(request.problem, {}, call), MassWanted::if_cheap, call,
      [&](const PlannedProblem& problem) { result = draw_once(request, problem, seed, call); });
  return result;
}

}  // namespace

SampleResult sample(const SampleRequest& request, const Context& context) {
  Call call(context);
  return call.result_of([&] { return draw(request, call); }, needs_caller(request.problem));
}

}  // namespace salvage
