#pragma once

#include "core/formula/program.hpp"
#include "core/scheme/scheme.hpp"
#include "salvage/batch.hpp"

namespace salvage {

struct FittedMixture;

/// Plain accept-reject for a target that is the user's code. Proposals come from the SIMD path.
class BatchAcceptReject : public Scheme {
 public:
  /// The proposal's density must integrate to 1.
  BatchAcceptReject(const Distribution& proposal, double log_bound,
                    std::optional<double> log_integral, Planner& planner);

  /// The code is called only within the target's limits, and elsewhere w is 0.
  void keep_within(Box limits) { kept_ = std::move(limits); }
  /// Takes on what a search has found of the target.
  void adopt(const FittedMixture& fitted, const Box& limits);

  void propose(const Positions& at, const Draws& out, Carry& carry) const override;
  [[nodiscard]] Truth truth(const Expr& /*h*/, Planner& /*planner*/) const override { return {}; }

  [[nodiscard]] double log_bound() const { return log_bound_; }

  /// To be set before any draw. A copy of the scheme may have another way to call the same
  /// function.
  BatchFunction::Evaluate log_target;

 protected:
  void draw_points(const Positions& at, const Draws& out, double* u, double* log_proposal) const;

 private:
  SamplerPtr sampler_;
  Program log_proposal_;
  double log_bound_;
  Box kept_, bulk_;  // as in FittedMixture; empty for the whole space
};

}  // namespace salvage
