#pragma once

#include "core/scheme/accept_reject.hpp"

namespace salvage {

/// A Poisson process, by thinning a homogeneous one. A replication holds n independent copies, and
/// estimates the integral of h times the intensity.
class Thinning final : public Scheme {
 public:
  /// The envelope is of the intensity under a uniform law on its window.
  explicit Thinning(Envelope envelope);

  void propose(const Positions& at, const Draws& out, Carry& carry) const override {
    points_.propose(at, out, carry);
  }
  [[nodiscard]] uint64_t length(uint64_t key, uint64_t replication, uint64_t n) const override;
  [[nodiscard]] Truth truth(const Expr& h, Planner& planner) const override;

  [[nodiscard]] const Envelope& envelope() const { return points_.envelope; }

 private:
  AcceptReject points_;
};

}  // namespace salvage
