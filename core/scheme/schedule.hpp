#pragma once

#include <atomic>
#include <mutex>

#include "core/scheme/accept_reject.hpp"

namespace salvage {

/// The envelope of each step i = 1, 2, ... of a generalised sampler.
class Schedule {
 public:
  /// Each step of a formula in i needs its own search for a bound.
  static constexpr uint64_t max_formula_steps = 10'000;

  /// These envelopes in turn, over and over.
  explicit Schedule(const std::vector<Envelope>& cycle);
  /// One proposal with the name i in it. A step's envelope is found when it is first needed.
  Schedule(Distribution target, Syntax proposal, Scope scope, Planner planner);

  [[nodiscard]] const AcceptReject& at(uint64_t step) const;

  /// The length of the cycle, or 0 for a formula in i.
  [[nodiscard]] size_t period() const { return formula_ ? 0 : stages_.size(); }

  Digest identity;
  std::string text;

 private:
  struct Formula {
    Distribution target;
    Syntax proposal;
    Scope scope;
  };
  const AcceptReject& find_stage(uint64_t step) const;

  std::optional<Formula> formula_;
  mutable std::vector<std::atomic<const AcceptReject*>> stages_;
  mutable std::map<Digest, std::unique_ptr<AcceptReject>> owned_;
  mutable Planner planner_;
  mutable std::mutex finding_;
};

}  // namespace salvage
