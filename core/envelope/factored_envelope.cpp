#include "core/envelope/factored_envelope.hpp"

#include "core/base/text.hpp"
#include "core/density/factors.hpp"

namespace salvage {
namespace {

struct Part {
  std::vector<size_t> axes;
  FoundEnvelope envelope{};
};

// Its columns are the point, and then log f/g as the parts give it.
class ProductProposal final : public Proposal {
 public:
  ProductProposal(std::vector<Part> parts, const Box& of_target) : parts_(std::move(parts)) {
    identity.add("parts");
    support = of_target;
    is_built = has_column_for_w = true;
    for (const Part& part : parts_) {
      is_searched = is_searched || part.envelope.proposal->is_searched;
      for (Blur blur : part.envelope.proposal->blurs) {
        blur.axis = part.axes[blur.axis];
        blurs.push_back(blur);
      }
    }
    text = fmt::format("built envelopes of {} independent parts{}", parts_.size(),
                       is_searched ? ", with a searched bound" : "");
  }

  [[nodiscard]] SamplerPtr sampler(Planner& planner) const override {
    Recipe recipe(planner);
    std::vector<Expr> outputs(support.size());
    Expr log_ratio = 0;
    for (const auto& [axes, envelope] : parts_) {
      const SamplerPtr own = envelope.proposal->sampler(planner);
      const std::vector<Expr> columns = recipe.draws_of(own);
      for (size_t k = 0; k < axes.size(); ++k) outputs[axes[k]] = columns[k];
      log_ratio =
          log_ratio +
          substitute(Ranges(own->reach).simplify(envelope.proposal->ratio(envelope.target).expr()),
                     columns);
    }
    outputs.push_back(log_ratio);
    return recipe.finish(outputs, {});
  }

  [[nodiscard]] LogForm ratio(const Distribution& target) const override {
    LogForm form{.sum = 0,
                 .guard = negation(equal(Expr::variable(support.size()), -infinity)),
                 .sign = target.density.sign};
    form.sum.add_term(Expr::variable(support.size()), 1);
    return form;
  }

 private:
  std::vector<Part> parts_;
};

Distribution marginal_of(const Distribution& target, const Factor& factor,
                         const std::vector<size_t>& axes) {
  const Marginal marginal(factor, target.support);
  Distribution own{.support = marginal.box,
                   .density = marginal.form,
                   .log_mass = unknown,
                   .text = target.text,
                   .draws_from_steps = true};
  own.density.guard = both(inside(own.support), own.density.guard);
  own.identity = Digest(target.identity).add(factor.variables);
  for (const size_t axis : axes) own.variables.push_back(target.coordinates()[axis]);
  return own;
}

Bound joint_bound(const std::vector<Part>& parts, size_t dimension) {
  Bound bound{
      .supremum = {.seen = 0, .upper = 0, .certified = true, .proved_over = Box(dimension)}};
  std::vector<std::string> messages;
  for (const auto& [axes, envelope] : parts) {
    const Supremum& own = envelope.bound.supremum;
    bound.supremum.seen += own.seen;
    bound.supremum.upper += own.upper;
    bound.supremum.certified = bound.supremum.certified && own.certified;
    for (size_t k = 0; k < own.proved_over.size(); ++k)
      bound.supremum.proved_over[axes[k]] = own.proved_over[k];
    if (!own.certified || (axes.size() > 1 && messages.size() < 2))
      messages.push_back(
          fmt::format("for {}, {}", join(envelope.target.variables), envelope.bound.message));
  }
  if (messages.size() < parts.size())
    messages.push_back(
        fmt::format("each {}part has an envelope that is proved to lie above it, over all but "
                    "1e-12 of its mass",
                    messages.empty() ? "independent " : "other "));
  bound.message = join(messages, "; ");
  return bound;
}

}  // namespace

std::optional<FoundEnvelope> built_by_parts(const Distribution& given,
                                            const std::vector<Location>& starts,
                                            const EnvelopeBuilder& build) {
  Distribution target = carefully(given);
  const std::vector<Factor> factors = independent_factors(target.density, target.support);
  if (factors.size() == 1) return std::nullopt;
  std::vector<Part> parts;
  for (const Factor& factor : factors) {
    Part& part = parts.emplace_back();
    std::vector<Location> own_starts(starts.size());
    for (size_t i = 0; i < target.dimension(); ++i) {
      if (!factor.uses(i)) continue;
      part.axes.push_back(i);
      for (size_t k = 0; k < starts.size(); ++k) own_starts[k].push_back(starts[k][i]);
    }
    part.envelope = build(marginal_of(target, factor, part.axes), own_starts);
    if (!part.envelope.bound.exists()) {
      // A search may yet succeed where steps have failed.
      if (part.axes.size() == 1) return std::nullopt;
      return FoundEnvelope{
          .target = target, .bound = part.envelope.bound, .remedy = part.envelope.remedy};
    }
    for (const std::string& warning : part.envelope.target.warnings) {
      if (std::count(target.warnings.begin(), target.warnings.end(), warning) == 0)
        target.warnings.push_back(warning);
    }
  }
  const Bound bound = joint_bound(parts, target.dimension());
  return FoundEnvelope{
      target, std::make_shared<ProductProposal>(std::move(parts), target.support), {}, bound};
}

}  // namespace salvage
