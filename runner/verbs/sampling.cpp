#include "runner/verbs/sampling.hpp"

#include "core/base/text.hpp"

namespace salvage {

void warn_of(const PlannedProblem& problem, Call& call) {
  const SchemePtr scheme = problem.scheme(call, Call::Sharing::by_function);
  give_notice(*scheme, call);
  Planner planner = call.planner();
  if (const std::string caution = scheme->caution({}, planner); !caution.empty())
    call.warn(caution);
}

bool is_best_on_caller(const PlannedProblem& problem, const Call& call) {
  const Envelope* const envelope = problem.envelope();
  return envelope == nullptr
             ? problem.needs_caller()
             : call.engine.threads() == 1 && envelope->work_each < work::light_proposal;
}

Error in_a_stream(const BoundViolated& violation, const Call& call) {
  std::vector<std::string> numbers;
  for (const double x : violation.point) numbers.push_back(fmt::format("{:.10g}", x));
  return invalid(
      violation.cause() + ": the search for it has missed that, so discard the values drawn so far",
      fmt::format("{}\n  give that with {}, or better, give the point {} with {}",
                  violation.remedy(), call.spell("log_bound"), join(numbers, ","),
                  call.spell("starts")));
}

}  // namespace salvage
