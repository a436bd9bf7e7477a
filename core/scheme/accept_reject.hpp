#pragma once

#include "core/envelope/envelope.hpp"
#include "core/formula/program.hpp"
#include "core/scheme/scheme.hpp"

namespace salvage {

/// Plain accept-reject: every proposal comes from one envelope.
class AcceptReject : public Scheme {
 public:
  explicit AcceptReject(Envelope checked);

  void propose(const Positions& at, const Draws& out, Memory& memory) const override;
  [[nodiscard]] Truth truth(const Expr& h) const override;
  [[nodiscard]] int infinite_weighted_moment(const Expr& h) const override;

  /// Proposes as usual, but multiplies each w by its entry of `damping`, unless that is null.
  void propose_damped(const Positions& at, const Draws& out, const double* damping) const;

  const Envelope envelope;

 private:
  Program weight_;
};

}  // namespace salvage
