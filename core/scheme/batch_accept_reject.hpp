#pragma once

#include "core/formula/program.hpp"
#include "core/scheme/scheme.hpp"
#include "salvage/batch.hpp"

namespace salvage {

/// Plain accept-reject for a target that is the user's code. Proposals come from the SIMD path.
class BatchAcceptReject : public Scheme {
 public:
  /// The proposal's density must integrate to 1.
  BatchAcceptReject(const Distribution& proposal, double log_bound,
                    std::optional<double> log_integral, Planner& planner);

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
};

}  // namespace salvage
