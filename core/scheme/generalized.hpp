#pragma once

#include "core/scheme/termination.hpp"

namespace salvage {

/// Accept-reject with a proposal and a bound that change at each step. The step i counts the
/// proposals of the whole run, or with `restart` those since the last acceptance.
class Generalized final : public Scheme {
 public:
  Generalized(std::unique_ptr<const Schedule> schedule, const Expr& damping, bool restart);

  void propose(const Positions& at, const Draws& out, Carry& carry) const override;
  [[nodiscard]] Truth truth(const Expr& h, Planner& planner) const override {
    return schedule_->at(1).truth(h, planner);
  }
  [[nodiscard]] int infinite_weighted_moment(const Expr& h, Planner& planner) const override {
    return truth(h, planner).infinite_moment;
  }
  [[nodiscard]] std::string caution(const std::optional<Expr>& h, Planner& planner) const override;
  [[nodiscard]] double acceptance_at(uint64_t step) const override;
  [[nodiscard]] double default_limit(uint64_t n) const override;
  [[nodiscard]] std::string limit_advice(std::string_view limit) const override;
  [[nodiscard]] bool may_never_end(uint64_t n) const override {
    return real(n) > termination_.sure_draws;
  }

  [[nodiscard]] const Distribution& target() const { return schedule_->at(1).envelope.target; }

 private:
  std::unique_ptr<const Schedule> schedule_;
  Damping damping_;
  Termination termination_;
};

}  // namespace salvage
