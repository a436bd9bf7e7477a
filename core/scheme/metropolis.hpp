#pragma once

#include "core/envelope/found_envelope.hpp"
#include "core/formula/program.hpp"
#include "core/scheme/scheme.hpp"

namespace salvage {

/// Metropolis-Hastings with independent proposals. The chain starts at the first of them and has n
/// states. Its w is the chance of each move.
class Metropolis final : public Scheme {
 public:
  /// A whole chain is held in memory.
  static constexpr uint64_t max_length = 2'000'000;

  /// The envelope need not have a bound.
  Metropolis(FoundEnvelope found, Planner& planner);

  void propose(const Positions& at, const Draws& out, Carry& carry) const override;
  [[nodiscard]] Truth truth(const Expr& h, Planner& planner) const override;

  const FoundEnvelope envelope;

 private:
  SamplerPtr sampler_;
  Program log_ratio_, log_, exp_;
};

}  // namespace salvage
