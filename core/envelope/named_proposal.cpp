#include "core/density/ratio.hpp"
#include "core/envelope/proposal.hpp"
#include "core/formula/tape.hpp"

namespace salvage {
namespace {

class NamedProposal final : public Proposal {
 public:
  explicit NamedProposal(Distribution distribution) : distribution_(std::move(distribution)) {
    text = distribution_.text;
    identity = distribution_.identity;
    support = distribution_.support;
    blurs = blurs_of(distribution_);
  }

  [[nodiscard]] const Distribution* named() const override { return &distribution_; }

  [[nodiscard]] SamplerPtr sampler(Planner& planner) const override {
    return distribution_.sampler(planner);
  }

  [[nodiscard]] LogForm ratio(const Distribution& target) const override {
    return ratio_of(target.density, distribution_.density);
  }

  [[nodiscard]] PointFunction log_density() const override {
    return at_points(distribution_.density.expr());
  }

  [[nodiscard]] PointFunction log_ratio_at(const Distribution& target) const override {
    return at_points(
        select(distribution_.density.guard, log_ratio(ratio(target), target.support), unknown));
  }

 private:
  Distribution distribution_;
};

}  // namespace

ProposalPtr named_proposal(Distribution distribution) {
  return std::make_shared<NamedProposal>(std::move(distribution));
}

}  // namespace salvage
