#include "runner/study/problem.hpp"

#include "core/scheme/squeezed.hpp"
#include "runner/study/code_target.hpp"

namespace salvage {

Distribution distribution_of(const Formula& formula, const Scope& scope, Planner& planner,
                             MassWanted mass) {
  const StopPoll poll = planner.polling();
  const Syntax syntax = syntax_of(formula, scope);
  return within(formula.place, [&] { return make_distribution(syntax, scope, planner, mass); });
}

FoundEnvelope envelope_of(const Formula& target, const std::optional<Formula>& proposal,
                          const Scope& scope, Planner& planner, MassWanted mass) {
  const Distribution distribution = distribution_of(target, scope, planner, mass);
  const std::optional<Syntax> syntax =
      proposal ? std::optional(syntax_of(*proposal, scope)) : std::nullopt;
  return within(proposal.value_or(target).place,
                [&] { return find_envelope(distribution, syntax, scope, planner); });
}

FoundEnvelope envelope_of(const Problem& problem, const Scope& scope, Planner& planner,
                          const Call& call, MassWanted mass) {
  const StopPoll poll = planner.polling();
  const auto& target = std::get<Formula>(problem.target);
  if (problem.proposal) return envelope_of(target, problem.proposal, scope, planner, mass);
  // The integral over a plane takes longer than a whole envelope.
  const Distribution distribution = distribution_of(
      target, scope, planner, mass == MassWanted::needed ? mass : MassWanted::on_a_line);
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
                               Call& call, MassWanted mass) {
  const StopPoll poll = planner.polling();
  const std::optional<double> log_bound = log_bound_of(problem.bound, problem.log_bound, scope);
  if (has_code(problem)) {
    code_ = std::make_shared<CodePair>(problem, log_bound, scope, planner, call);
    if (!code_->bound.exists()) throw code_->refusal();
    log_bound_ = code_->bound.log_bound();
    return;
  }
  const std::optional<Formula>& given = problem.bound ? problem.bound : problem.log_bound;
  FoundEnvelope found = envelope_of(problem, scope, planner, call, mass);
  const Formula blamed = found.bound.exists() && given
                             ? *given
                             : problem.proposal.value_or(std::get<Formula>(problem.target));
  formula_ = within(blamed.place, [&] {
    return std::make_shared<AcceptReject>(Envelope(std::move(found), planner, log_bound));
  });
  log_bound_ = formula_->envelope.log_bound;
}

PlannedProblem PlannedProblem::raised(double log_factor, Planner& planner) const {
  PlannedProblem copy = *this;
  copy.log_bound_ += log_factor;
  if (formula_)
    copy.formula_ =
        std::make_shared<AcceptReject>(Envelope(formula_->envelope, planner, copy.log_bound_));
  return copy;
}

double PlannedProblem::draws_to_repay_without_w() const {
  return formula_ ? draws_to_repay_a_squeeze(formula_->envelope) : infinity;
}

PlannedProblem PlannedProblem::without_w(Planner& planner) const {
  PlannedProblem copy = *this;
  copy.squeezed_ = squeezed(formula_, planner);
  return copy;
}

SchemePtr PlannedProblem::scheme(Call& call, Call::Sharing sharing) const {
  if (squeezed_) return squeezed_;
  return formula_ ? formula_ : code_->scheme(log_bound_, call, sharing);
}

}  // namespace salvage
