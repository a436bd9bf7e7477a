#include "runner/study/problem.hpp"

#include "runner/study/code_target.hpp"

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

FoundEnvelope envelope_of(const Problem& problem, const Scope& scope, Planner& planner,
                          const Call& call, Mass mass) {
  const auto& target = std::get<Formula>(problem.target);
  if (problem.proposal) return envelope_of(target, problem.proposal, scope, planner, mass);
  // The integral over a plane takes longer than a whole envelope.
  const Distribution distribution =
      distribution_of(target, scope, planner, mass == Mass::needed ? mass : Mass::on_a_line);
  check_starts(problem.starts, distribution.support, call);
  return within(target.place,
                [&] { return find_envelope(distribution, {}, scope, planner, problem.starts); });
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
                               Call& call, Mass mass) {
  const std::optional<double> log_bound = log_bound_of(problem.bound, problem.log_bound, scope);
  const std::optional<Formula>& given = problem.bound ? problem.bound : problem.log_bound;
  if (const Formula* target = std::get_if<Formula>(&problem.target)) {
    FoundEnvelope found = envelope_of(problem, scope, planner, call, mass);
    const Formula blamed =
        found.bound.exists() && given ? *given : problem.proposal.value_or(*target);
    formula_ = within(blamed.place, [&] {
      return std::make_shared<AcceptReject>(Envelope(std::move(found), planner, log_bound));
    });
    return;
  }
  target_ = std::get<BatchTarget>(problem.target);
  if (!problem.proposal) {
    fitted_ = std::make_shared<FittedMixture>(fitted_to(target_, problem.starts, planner, call));
    if (log_bound && *log_bound < fitted_->log_bound - FittedMixture::margin)
      throw bad_input("a bound is given that is too small for the proposal that was fitted",
                      "give the proposal that it is for, or leave both out");
    fit_code(log_bound.value_or(fitted_->log_bound), planner);
    return;
  }
  if (!log_bound) {
    throw bad_input(
        "a target that is code needs a bound with its proposal, as we cannot look inside it",
        "give both or neither, or write the target as a formula");
  }
  const Distribution proposal = distribution_of(*problem.proposal, scope, planner);
  const Box limits = limits_of(target_, {}, proposal.dimension());
  code_ = within(problem.proposal->place, [&] {
    auto code = std::make_shared<BatchAcceptReject>(normalised(proposal), *log_bound,
                                                    target_.log_integral, planner);
    code->keep_within(limits);
    return code;
  });
}

void PlannedProblem::fit_code(double log_bound, Planner& planner) {
  const Distribution proposal = fitted_->distribution();
  auto code =
      std::make_shared<BatchAcceptReject>(proposal, log_bound, target_.log_integral, planner);
  code->adopt(*fitted_, limits_of(target_, {}, proposal.dimension()));
  code_ = std::move(code);
}

PlannedProblem PlannedProblem::raised(double log_factor, Planner& planner) const {
  PlannedProblem copy = *this;
  if (formula_) {
    copy.formula_ = std::make_shared<AcceptReject>(
        Envelope(formula_->envelope, planner, log_bound() + log_factor));
  } else {
    copy.fit_code(log_bound() + log_factor, planner);
  }
  return copy;
}

SchemePtr PlannedProblem::scheme(Call& call, Call::Sharing sharing) const {
  if (formula_) return formula_;
  auto connected = std::make_shared<BatchAcceptReject>(*code_);
  connected->log_target = call.adopt(target_.log_density, sharing);
  return connected;
}

}  // namespace salvage
