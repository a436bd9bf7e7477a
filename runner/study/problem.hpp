#pragma once

#include "core/family/catalogue.hpp"
#include "core/scheme/accept_reject.hpp"
#include "core/scheme/batch_accept_reject.hpp"
#include "runner/call/call.hpp"
#include "runner/suite/formulas.hpp"

// A target with its proposal and its bound, from a suite or from a request.

namespace salvage {

Distribution distribution_of(const Formula& formula, const Scope& scope, Planner& planner,
                             Mass mass = Mass::needed);

/// The envelope of the target and the proposal, which may turn out to have no bound.
FoundEnvelope envelope_of(const Formula& target, const std::optional<Formula>& proposal,
                          const Scope& scope, Planner& planner, Mass mass = Mass::needed);
/// The same for a problem whose target is a formula.
FoundEnvelope envelope_of(const Problem& problem, const Scope& scope, Planner& planner,
                          const Call& call, Mass mass);

/// From whichever of the two is given.
std::optional<double> log_bound_of(const std::optional<Formula>& bound,
                                   const std::optional<Formula>& log_bound, const Scope& scope);

/// A problem that is ready to draw from, in this call or a later one.
class PlannedProblem {
 public:
  PlannedProblem(const Problem& problem, const Scope& scope, Planner& planner, Call& call,
                 Mass mass = Mass::needed);

  /// With a searched bound that is higher by this log factor.
  [[nodiscard]] PlannedProblem raised(double log_factor, Planner& planner) const;

  [[nodiscard]] SchemePtr scheme(Call& call, Call::Sharing sharing) const;

  /// Null if the target is the user's code.
  [[nodiscard]] const Envelope* envelope() const {
    return formula_ ? &formula_->envelope : nullptr;
  }
  [[nodiscard]] size_t dimension() const {
    return formula_ ? formula_->dimension : code_->dimension;
  }
  [[nodiscard]] double log_bound() const {
    return formula_ ? formula_->envelope.log_bound : code_->log_bound();
  }
  [[nodiscard]] bool is_searched() const {
    return formula_ ? formula_->has_searched_bound : code_->has_searched_bound;
  }
  [[nodiscard]] bool needs_caller() const { return target_.log_density.calling_thread_only; }

 private:
  void fit_code(double log_bound, Planner& planner);

  std::shared_ptr<const AcceptReject> formula_;
  std::shared_ptr<const BatchAcceptReject> code_;
  BatchTarget target_{};
  std::shared_ptr<const FittedMixture> fitted_;  // to that
};

}  // namespace salvage
