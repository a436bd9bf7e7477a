#include "core/envelope/proposal.hpp"
#include "core/envelope/ratio_search.hpp"
#include "core/fit/fitted_mixture.hpp"

namespace salvage {
namespace {

class FittedProposal final : public Proposal {
 public:
  explicit FittedProposal(const FittedMixture& fitted)
      : distribution_(fitted.distribution()), kept_(fitted.kept), bulk_(fitted.bulk) {
    text = distribution_.text;
    identity = distribution_.identity;
    support = distribution_.support;
    is_built = is_searched = true;
  }

  [[nodiscard]] SamplerPtr sampler(Planner& planner) const override {
    return distribution_.sampler(planner);
  }

  [[nodiscard]] LogForm ratio(const Distribution& target) const override {
    const Expr log_ratio = target.density.sum.expr() - distribution_.density.expr();
    const Expr is_number =
        both(less(log_ratio, infinity), equal(target.density.sign, target.density.sign));
    LogForm form{
        .sum = 0,
        .guard = both(both(target.density.guard, inside(kept_)), either(inside(bulk_), is_number)),
        .sign = target.density.sign};
    form.sum.add_term(log_ratio, 1);
    return form;
  }

 private:
  Distribution distribution_;
  Box kept_, bulk_;
};

}  // namespace

ProposalPtr fitted_proposal(const FittedMixture& fitted) {
  return std::make_shared<FittedProposal>(fitted);
}

Bound bound_of(const FittedMixture& fitted) {
  return searched_bound(fitted.log_bound, fitted.peak);
}

}  // namespace salvage
