#include "runner/study/problem.hpp"

namespace salvage {

Distribution distribution_of(const Formula& formula, const Scope& scope, Planner& planner,
                             Mass mass) {
  const Syntax syntax = syntax_of(formula, scope);
  return within(formula.place, [&] { return make_distribution(syntax, scope, planner, mass); });
}

FoundEnvelope envelope_of(const Formula& target, const std::optional<Formula>& proposal,
                          const Scope& scope, Planner& planner, Mass mass) {
  const Distribution distribution = distribution_of(target, scope, planner, mass);
  const std::optional<Syntax> syntax =
      proposal ? std::optional(syntax_of(*proposal, scope)) : std::nullopt;
  return within(proposal.value_or(target).place,
                [&] { return find_envelope(distribution, syntax, scope, planner); });
}

std::optional<double> log_bound_of(const std::optional<Formula>& bound,
                                   const std::optional<Formula>& log_bound, const Scope& scope) {
  if (!bound) return log_bound ? std::optional(number_of(*log_bound, scope)) : std::nullopt;
  if (log_bound)
    throw located(bad_input("both the bound and its logarithm are given", "keep one"),
                  bound->place);
  const double value = number_of(*bound, scope);
  if (value > 0) return std::log(value);
  throw located(bad_input(fmt::format("the bound is {}, but must be positive", value),
                          "for one that underflows give its logarithm"),
                bound->place);
}

PlannedProblem::PlannedProblem(const Problem& problem, const Scope& scope, Planner& planner,
                               Mass mass) {
  const std::optional<double> log_bound = log_bound_of(problem.bound, problem.log_bound, scope);
  const std::optional<Formula>& given = problem.bound ? problem.bound : problem.log_bound;
  if (const Formula* target = std::get_if<Formula>(&problem.target)) {
    FoundEnvelope found = envelope_of(*target, problem.proposal, scope, planner, mass);
    const Formula blamed =
        found.bound.exists() && given ? *given : problem.proposal.value_or(*target);
    formula_ = within(blamed.place, [&] {
      return std::make_shared<AcceptReject>(Envelope(std::move(found), planner, log_bound));
    });
    return;
  }
  if (!problem.proposal || !log_bound) {
    throw bad_input(
        "a target that is code needs a proposal and a bound, as we cannot look inside it",
        "give both, or write the target as a formula");
  }
  const auto& target = std::get<BatchTarget>(problem.target);
  const Distribution proposal = distribution_of(*problem.proposal, scope, planner);
  code_ = within(problem.proposal->place, [&] {
    return std::make_shared<BatchAcceptReject>(normalised(proposal), *log_bound,
                                               target.log_integral, planner);
  });
  log_density_ = target.log_density;
}

SchemePtr PlannedProblem::scheme(Call& call, Call::Sharing sharing) const {
  if (formula_) return formula_;
  auto connected = std::make_shared<BatchAcceptReject>(*code_);
  connected->log_target = call.adopt(log_density_, sharing);
  return connected;
}

}  // namespace salvage
