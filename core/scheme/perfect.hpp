#pragma once

#include "core/chain/chain.hpp"
#include "core/scheme/scheme.hpp"

namespace salvage {

/// What the perfect samplers share. A proposal is one attempt to make a chain coalesce.
class PerfectSampler : public Scheme {
 public:
  void propose(const Positions& at, const Draws& out, Carry& carry) const final;
  [[nodiscard]] Truth truth(const Expr& h, Planner& /*planner*/) const final {
    return chain_->truth(h);
  }
  [[nodiscard]] std::vector<std::string> coordinates() const final { return chain_->coordinates; }
  [[nodiscard]] double default_limit(uint64_t n) const final;
  [[nodiscard]] std::string limit_advice(std::string_view limit) const override;

 protected:
  /// `steps` is cycled; if it is empty, they double from 1 within each draw.
  PerfectSampler(const std::string& name, ChainPtr chain, std::vector<uint64_t> steps,
                 size_t passes);

  struct Outcome {
    bool accepted = false;
    double w = 0;
    uint64_t steps = 0;  ///< how many it ran, in all passes
  };
  /// The attempt at entry j, after `failures` of them in the current draw.
  virtual Outcome attempt(const Positions& at, size_t j, uint64_t failures,
                          double* point) const = 0;

  /// Sets the expected length and cost of a draw from some attempts that are the same in every run.
  void run_pilot(Planner& planner);

  ChainPtr chain_;
  std::vector<uint64_t> steps_;
  /// An attempt that would be longer is not made, so a draw that gets here ends at the limit.
  uint64_t max_steps_;

 private:
  struct Pilot;
  [[nodiscard]] Pilot pilot(Planner& planner) const;

  size_t passes_;
};

/// Fill's interruptible sampler. With `couplings`, w is estimated from that many further couplings.
SchemePtr make_fill(ChainPtr chain, std::vector<uint64_t> steps, size_t couplings,
                    Planner& planner);

/// Propp and Wilson's coupling from the past. Each attempt starts further back.
SchemePtr make_cftp(ChainPtr chain, std::vector<uint64_t> steps, Planner& planner);

}  // namespace salvage
