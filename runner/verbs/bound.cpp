#include "salvage/verbs/bound.hpp"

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

BoundResult find(const BoundRequest& request, Call& call) {
  const auto [problem, scope] = PosedProblem(request.problem, {}, call);
  const Formula* const target = std::get_if<Formula>(&problem.target);
  if (target == nullptr)
    throw bad_input("we cannot look inside a target that is code", "write it as a formula");
  if (problem.bound || problem.log_bound)
    throw bad_input("a bound is given, where one is to be found", "leave it out");
  Planner planner = call.planner();
  const FoundEnvelope found = envelope_of(*target, problem.proposal, scope, planner, Mass::shown);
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
  if (request.chart && found.proposal) result.chart = pruned_svg(ratio_chart(found, planner));
  return result;
}

}  // namespace

BoundResult bound(const BoundRequest& request, const Context& context) {
  Call call(context);
  return call.make([&] { return find(request, call); });
}

}  // namespace salvage
