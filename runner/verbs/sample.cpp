#include "salvage/verbs/sample.hpp"

#include "core/base/text.hpp"
#include "core/replication/along_run.hpp"
#include "core/simd/scratch.hpp"
#include "runner/report/density_charts.hpp"
#include "runner/report/draws.hpp"
#include "runner/verbs/requests.hpp"
#include "runner/verbs/streamer.hpp"

namespace salvage {
namespace {

// A picture needs no more accepted draws than these, nor rejections after its first few draws.
constexpr uint64_t draws_in_a_histogram = 1'000'000, draws_in_a_plane = 1000;
constexpr std::ptrdiff_t draws_with_rejections = 2000;

// From the first of the values, which are drawn again.
Chart chart_of(const Cell& cell, const Distribution& target, uint64_t key, Planner& planner) {
  const Scheme& scheme = *cell.scheme;
  const bool is_line = scheme.dimension == 1;
  const uint64_t wanted = std::min(cell.n, is_line ? draws_in_a_histogram : draws_in_a_plane);
  const Scratch columns(scheme.columns + 2);
  const Draws draws(columns.data(), scheme.columns);
  Sample sample;
  Carry carry;
  for (uint64_t start = 0, accepted = 0; accepted < wanted; start += batch_size) {
    const Stretch stretch = draw_stretch(scheme, {key, 0, start, Layout::along, batch_size},
                                         wanted - accepted, columns.data(), carry);
    planner.spend(stretch.length);
    accepted += stretch.accepted;
    const auto before = std::ssize(sample.draws);
    sample.add(draws.z.data(), scheme.dimension, draws.w, draws.accepted, stretch.length,
               ~size_t{0});
    if (before < draws_with_rejections) continue;
    sample.draws.erase(std::remove_if(sample.draws.begin() + before, sample.draws.end(),
                                      [](const auto& draw) { return !draw.accepted; }),
                       sample.draws.end());
  }
  return is_line ? histogram_chart(target, sample, planner)
                 : plane_chart(sample, scheme.coordinates());
}

PlannedProblem planned(const Problem& given, Call& call) {
  const auto [problem, scope] = PosedProblem(given, {}, call);
  Planner planner = call.planner();
  PlannedProblem ready(problem, scope, planner, Mass::if_cheap);
  const SchemePtr scheme = ready.scheme(call, Call::Sharing::by_function);
  warn_of_verdict(*scheme, call);
  if (const std::string caution = scheme->caution({}, planner); !caution.empty())
    call.warn(caution);
  return ready;
}

SampleResult draw(const SampleRequest& request, Call& call) {
  check_counts(request.n, request.max_proposals, call);
  const PlannedProblem problem = planned(request.problem, call);
  if (request.chart && problem.envelope() == nullptr)
    throw bad_input("a chart would call the target's code again",
                    "leave the chart out, or write the target as a formula");
  const Cell cell = single_cell(problem.scheme(call, Call::Sharing::by_function), request.n,
                                request.max_proposals, call);
  SampleResult result;
  result.seed = call.seed_or_new(request.seed);
  const uint64_t key = single_key(*cell.scheme, result.seed);
  const DrawColumns columns(*cell.scheme, request.all);
  DrawOutlet outlet(columns.names, request.sink, result);
  if (!request.sink) result.values.reserve(request.n * columns.names.size());
  begin_drawing(cell, cell.expected_proposals(), call);
  result.proposals = stream_draws(cell, key, 0, call, [&](const Draws& draws, size_t count) {
    return outlet.prepare(columns.kept(draws, count));
  });
  outlet.finish();
  Planner planner = call.planner();
  if (request.chart)
    result.chart = pruned_svg(chart_of(cell, problem.envelope()->target, key, planner));
  return result;
}

}  // namespace

SampleResult sample(const SampleRequest& request, const Context& context) {
  Call call(context);
  return call.make([&] { return draw(request, call); }, needs_caller(request.problem));
}

struct Sampler::Plan {
  PlannedProblem problem;
};

Sampler::Sampler(const Problem& problem, const Context& context) {
  Call call(context);
  call.perform([&] { plan_ = std::make_shared<Plan>(Plan{planned(problem, call)}); });
}

size_t Sampler::dimension() const { return plan_->problem.dimension(); }

void Sampler::fill(std::span<double> buffer, Cursor& cursor, const Context& context) const {
  if (buffer.size() % dimension() != 0) {
    throw bad_input(fmt::format("the buffer holds {}, and a point has {}",
                                counted(buffer.size(), "number"), dimension()),
                    "give it room for whole points");
  }
  if (buffer.empty()) return;
  Call call(context);
  const auto work = [&] {
    const Cell cell = single_cell(plan_->problem.scheme(call, Call::Sharing::by_function),
                                  buffer.size() / dimension(), {}, call);
    const DrawColumns columns(*cell.scheme, false);
    double* next = buffer.data();
    call.monitor->begin(Progress::Stage::drawing, cell.expected_proposals());
    return stream_draws(cell, single_key(*cell.scheme, cursor.seed), cursor.proposals, call,
                        [&](const Draws& draws, size_t count) {
                          return [&next, values = interleaved(columns.kept(draws, count))] {
                            next = std::copy(values.begin(), values.end(), next);
                          };
                        });
  };
  cursor.proposals += call.make(work, plan_->problem.needs_caller());
}

}  // namespace salvage
