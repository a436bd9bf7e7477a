#pragma once

#include "core/family/catalogue.hpp"
#include "core/scheme/accept_reject.hpp"
#include "runner/study/code_pair.hpp"

// A target with its proposal and its bound, from a suite or from a request.

namespace salvage {

Distribution distribution_of(const Formula& formula, const Scope& scope, Planner& planner,
                             MassWanted mass = MassWanted::needed);

/// The envelope of the target and the proposal, which may turn out to have no bound.
FoundEnvelope envelope_of(const Formula& target, const std::optional<Formula>& proposal,
                          const Scope& scope, Planner& planner,
                          MassWanted mass = MassWanted::needed);
/// The same for a problem whose target is a formula.
FoundEnvelope envelope_of(const Problem& problem, const Scope& scope, Planner& planner,
                          const Call& call, MassWanted mass);

/// From whichever of the two is given.
std::optional<double> log_bound_of(const std::optional<Formula>& bound,
                                   const std::optional<Formula>& log_bound, const Scope& scope);

/// A problem that is ready to draw from, in this call or a later one.
class PlannedProblem {
 public:
  PlannedProblem(const Problem& problem, const Scope& scope, Planner& planner, Call& call,
                 MassWanted mass = MassWanted::needed);

  /// With a searched bound that is higher by this log factor.
  [[nodiscard]] PlannedProblem raised(double log_factor, Planner& planner) const;

  /// From about so many draws on, without_w() saves more time than it takes; infinity if never.
  [[nodiscard]] double draws_to_repay_without_w() const;
  /// For the same draws, where nobody reads their w. That count must be finite.
  [[nodiscard]] PlannedProblem without_w(Planner& planner) const;

  [[nodiscard]] SchemePtr scheme(Call& call, Call::Sharing sharing) const;

  /// Null if the problem has code.
  [[nodiscard]] const Envelope* envelope() const {
    return formula_ ? &formula_->envelope : nullptr;
  }
  [[nodiscard]] size_t dimension() const {
    return formula_ ? formula_->dimension : code_->source().support.size();
  }
  /// Of M g. It is NaN for a proposal whose own mass is not known.
  [[nodiscard]] double log_envelope_mass() const {
    return log_bound_ + (formula_ ? 0 : code_->source().log_mass);
  }
  [[nodiscard]] bool is_normalised() const {
    return formula_ ? formula_->envelope.target.log_mass == 0 : code_->target.log_integral == 0.0;
  }
  [[nodiscard]] bool is_searched() const {
    return formula_ ? formula_->has_searched_bound : code_->is_searched;
  }
  [[nodiscard]] bool needs_caller() const { return code_ && code_->needs_caller(); }

 private:
  std::shared_ptr<const AcceptReject> formula_;
  SchemePtr squeezed_;
  std::shared_ptr<const CodePair> code_;
  double log_bound_ = 0;
};

}  // namespace salvage
