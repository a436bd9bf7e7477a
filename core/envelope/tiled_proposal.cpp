#include "core/base/text.hpp"
#include "core/envelope/proposal.hpp"
#include "core/search/cells.hpp"
#include "core/tiles/tiling.hpp"

namespace salvage {
namespace {

class TiledProposal final : public Proposal {
 public:
  TiledProposal(Tiling tiling, const Box& of_target) : tiling_(std::move(tiling)) {
    text = fmt::format("a built envelope of {} {}", with_commas(tiling_.tiles.size()),
                       tiling_.is_level() ? "boxes" : "tangent planes");
    identity.add("tiles");
    support = of_target;
    is_built = has_column_for_w = true;
  }

  [[nodiscard]] SamplerPtr sampler(Planner& planner) const override {
    return tiling_.sampler(support, planner);
  }

  [[nodiscard]] LogForm ratio(const Distribution& target) const override {
    LogForm form = target.density;
    form.sum.add_term(Expr::variable(support.size()), -1);
    return form;
  }

 private:
  Tiling tiling_;
};

}  // namespace

ProposalPtr tiled_proposal(Tiling tiling, const Box& support) {
  return std::make_shared<TiledProposal>(std::move(tiling), support);
}

Bound bound_of(const Tiling& tiling, const Box& support) {
  const Box covered = tiling.is_level() ? within_limits(support) : support;
  const double log_mass = tiling.log_mass();
  return {
      .message =
          tiling.is_level()
              ? fmt::format(
                    "each box is proved by interval arithmetic to lie above the target, over {}",
                    box_text(covered))
              : "the target is proved to be log-concave by the form of its formula, so each "
                "tangent plane lies above it everywhere",
      .supremum = {.seen = log_mass, .upper = log_mass, .certified = true, .proved_over = covered}};
}

}  // namespace salvage
