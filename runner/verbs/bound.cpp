#include "salvage/verbs/bound.hpp"

#include "core/replication/first_accepted.hpp"
#include "runner/report/corner_plot.hpp"
#include "runner/report/density_charts.hpp"
#include "runner/verbs/requests.hpp"

namespace salvage {
namespace {

BoundResult::Status status_of(const Bound& bound) {
  switch (bound.status) {
    case Bound::Status::unbounded: return BoundResult::Status::unbounded;
    case Bound::Status::support_mismatch: return BoundResult::Status::support_mismatch;
    case Bound::Status::finite: break;
  }
  return BoundResult::Status::finite;
}

BoundResult of_code(const CodePair& pair) {
  const Bound& bound = pair.bound;
  const double log_bound = bound.exists() ? bound.log_bound() : unknown;
  return {.status = status_of(bound),
          .message = bound.message,
          .remedy = bound.exists() ? "" : pair.refusal().remedy(),
          .target = pair.target_text,
          .proposal = pair.source().text,
          .log_bound = log_bound,
          .argmax = bound.supremum.at,
          .variables = pair.source().variables,
          .acceptance = std::exp(pair.log_mean_ratio - log_bound),
          .log_acceptance = unknown};
}

// A built envelope in several dimensions has no curve of f/g, so its draws stand for it.
Chart chart_of(const FoundEnvelope& found, Planner& planner) {
  if (found.proposal->log_density()) return ratio_chart(found, planner);
  const AcceptReject scheme({found, planner});
  return corner_chart(first_accepted(scheme, 0, draws_in_a_corner_plot, planner),
                      scheme.coordinates());
}

BoundResult find(const BoundRequest& request, Call& call) {
  const auto [problem, scope] = PosedProblem(request.problem, {}, call);
  if (problem.bound || problem.log_bound)
    throw bad_input("a bound is given, where one is to be found", "leave it out");
  Planner planner = call.planner();
  if (has_code(problem)) return of_code({problem, {}, scope, planner, call});
  const FoundEnvelope found = envelope_of(problem, scope, planner, call, MassWanted::shown);
  BoundResult result{.status = status_of(found.bound),
                     .message = found.bound.message,
                     .target = found.target.text + where_text(problem.let),
                     .proposal = found.proposal ? found.proposal->text : "a built envelope",
                     .parameters = found.tuned,
                     .log_bound = unknown,
                     .argmax = found.bound.supremum.at,
                     .variables = found.target.variables,
                     .acceptance = unknown,
                     .log_acceptance = unknown,
                     .certified = found.bound.supremum.certified};
  if (found.bound.exists()) {
    const Envelope envelope(found, planner);
    result.log_bound = envelope.log_bound;
    result.acceptance = envelope.unmeasured.empty() ? envelope.rough_acceptance : unknown;
    for (const std::string& warning : envelope.warnings) {
      if (!result.message.ends_with(warning)) call.warn(warning);
    }
    result.log_acceptance = envelope.target.log_mass - envelope.log_bound;
    result.acceptance_is_exact = !std::isnan(envelope.acceptance_rate);
  } else {
    result.remedy = found.refusal(planner).remedy();
  }
  if (request.chart && found.proposal) result.chart = pruned_svg(chart_of(found, planner));
  return result;
}

}  // namespace

BoundResult bound(const BoundRequest& request, const Context& context) {
  Call call(context);
  return call.result_of([&] { return find(request, call); }, needs_caller(request.problem));
}

}  // namespace salvage
