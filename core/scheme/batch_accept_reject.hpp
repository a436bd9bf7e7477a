#pragma once

#include "core/scheme/point_source.hpp"
#include "core/scheme/scheme.hpp"

namespace salvage {

/// Plain accept-reject for a target that is the user's code.
class BatchAcceptReject : public Scheme {
 public:
  BatchAcceptReject(PointSource its_source, double log_bound, std::optional<double> log_integral);

  /// The code is called only within the first box, and elsewhere w is 0. Both are as in
  /// FittedMixture.
  void keep_within(Box kept, Box bulk) {
    kept_ = std::move(kept);
    bulk_ = std::move(bulk);
  }

  void propose(const Positions& at, const Draws& out, Carry& carry) const override;
  [[nodiscard]] Truth truth(const Expr& /*h*/, Planner& /*planner*/) const override { return {}; }

  [[nodiscard]] double log_bound() const { return log_bound_; }

  /// To be set before any draw.
  BatchFunction::Evaluate log_target;
  PointSource source;

 private:
  void forgive_far_out(const Draws& out, size_t j) const;
  void weigh_all(const Positions& at, const Draws& out, const double* log_proposal) const;
  void weigh_wanted(const Positions& at, const Draws& out, const double* log_proposal,
                    const double* u, Lanes wanted) const;

  double log_bound_;
  Program weight_;   // of the two log densities
  Box kept_, bulk_;  // empty for the whole space
};

}  // namespace salvage
