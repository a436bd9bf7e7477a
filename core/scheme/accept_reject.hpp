#pragma once

#include "core/envelope/envelope.hpp"
#include "core/scheme/scheme.hpp"

namespace salvage {

/// Plain accept-reject: every proposal comes from one envelope.
class AcceptReject final : public Scheme {
 public:
  explicit AcceptReject(Envelope checked);

  void propose(const Positions& at, const Draws& out, Carry& carry) const override;
  /// The same, given the first two uniforms of each position.
  void propose_from(const Positions& at, const double* for_point, const double* for_flag,
                    const Draws& out) const;
  [[nodiscard]] Truth truth(const Expr& h, Planner& planner) const override;
  [[nodiscard]] int infinite_weighted_moment(const Expr& h, Planner& planner) const override;
  [[nodiscard]] std::string caution(const std::optional<Expr>& h, Planner& planner) const override;
  [[nodiscard]] double acceptance_at(uint64_t /*step*/) const override {
    return envelope.acceptance_rate;
  }

  const Envelope envelope;
};

}  // namespace salvage
