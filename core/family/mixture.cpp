#include <numeric>

#include "core/family/families.hpp"
#include "core/sampler/alias_table.hpp"
#include "core/simd/scratch.hpp"

namespace salvage::family {
namespace {

constexpr size_t max_parts = 200;

void widen(Box& box, const Box& part) {
  for (size_t i = 0; i < box.size(); ++i) {
    box[i].lower = std::min(box[i].lower, part[i].lower);
    box[i].upper = std::max(box[i].upper, part[i].upper);
  }
}

// Each part draws only for the positions that chose it.
class MixtureSampler final : public PointSampler {
 public:
  MixtureSampler(const std::vector<double>& weights, std::vector<SamplerPtr> parts)
      : table_(weights), parts_(std::move(parts)) {
    reach = parts_[0]->reach;
    for (const SamplerPtr& part : parts_) {
      widen(reach, part->reach);
      blocks = std::max(blocks, 1 + part->blocks);
      work_each = std::max(work_each, work::mixture_choice + real(parts_.size()) + part->work_each);
    }
  }

  void draw(const Positions& at, uint32_t first_block, const double* u,
            double* const* out) const override {
    const Scratch uniforms(2);
    const Scratch drawn(reach.size());
    const auto choices = table_.pick(u, at.count).indices;
    Subset chosen;
    for (size_t p = 0; p < parts_.size(); ++p) {
      chosen.clear();
      for (size_t j = 0; j < at.count; ++j) {
        if (choices[j] == p) chosen.add(at, j);
      }
      if (chosen.size() == 0) continue;
      const Positions own = chosen.of(at);
      fill_uniforms(own, first_block, uniforms[0], uniforms[1]);
      parts_[p]->draw(own, first_block + 1, uniforms[0], drawn.data());
      for (size_t i = 0; i < reach.size(); ++i) {
        for (size_t k = 0; k < chosen.size(); ++k) out[i][chosen.entry(k)] = drawn[i][k];
      }
    }
  }

 private:
  AliasTable table_;
  std::vector<SamplerPtr> parts_;
};

}  // namespace

Distribution mixture(Arguments& args) {
  const std::vector<Syntax>& given = args.call.args;
  if (given.empty() || given.size() % 2 != 0 || given.size() > 2 * max_parts) {
    throw args.error(
        fmt::format("a mixture takes from 1 to {} pairs of a weight and a distribution", max_parts),
        "write it as in mixture(0.3, normal(-2, 1), 0.7, normal(2, 1))");
  }
  std::vector<double> weights;
  std::vector<Distribution> parts;
  for (size_t k = 0; k < given.size(); k += 2) {
    const double weight = bind_number(given[k], args.scope);
    args.require(weight >= 0 && std::isfinite(weight), "a weight", weight, "finite and at least 0");
    args.record(fmt::format("{}", weight));
    Distribution part = normalised(args.distribution(given[k + 1]));
    if (weight == 0) continue;
    weights.push_back(weight);
    parts.push_back(std::move(part));
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  args.require(total > 0 && std::isfinite(total), "the sum of the weights", total, "positive");

  Distribution mixed{.support = parts[0].support, .density = {.sum = 0, .guard = 0}};
  std::vector<Expr> logs;
  std::vector<Expr> guards;
  for (size_t p = 0; p < parts.size(); ++p) {
    const auto same_kind = [](const Axis& a, const Axis& b) { return a.integer == b.integer; };
    if (!std::equal(mixed.support.begin(), mixed.support.end(), parts[p].support.begin(),
                    parts[p].support.end(), same_kind)) {
      throw args.error("its parts differ in dimension, or some are discrete and some are not",
                       "mix distributions of one kind");
    }
    widen(mixed.support, parts[p].support);
    mixed.inherit(parts[p]);
    if (mixed.variables.empty()) mixed.variables = parts[p].variables;
    if (!parts[p].variables.empty() && parts[p].variables != mixed.variables)
      throw args.error("its parts have different variables",
                       "give all the same names, in one order");
    LogForm weighted = parts[p].density;
    weighted.sum.constant += std::log(weights[p] / total);
    logs.push_back(weighted.expr());
    guards.push_back(weighted.guard);
    mixed.density.sign = mixed.density.sign * select(weighted.guard, weighted.sign, 1);
  }
  mixed.density.sum = Linear::of(reduce(Op::log_add_exp, logs, 0));
  mixed.density.guard = reduce(Op::logical_or, guards, 1);
  mixed.draw = [weights, parts](Recipe& recipe) {
    std::vector<SamplerPtr> samplers;
    for (const Distribution& part : parts)
      samplers.push_back(part.sampler(recipe.planner, recipe.companion));
    return recipe.draws_of(std::make_shared<MixtureSampler>(weights, samplers));
  };
  return mixed;
}

}  // namespace salvage::family
