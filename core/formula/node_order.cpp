#include "core/formula/node_order.hpp"

#include "core/formula/row_loop.hpp"

namespace salvage {

NodeOrder::NodeOrder(std::span<const Expr> formulas) {
  ByDigest<uint32_t> placed;
  for (const Expr& formula : formulas) results.push_back(place(formula, placed));
}

void NodeOrder::sort_by_depth() {
  std::vector<uint32_t> depths;
  std::map<std::pair<uint32_t, Op>, std::vector<uint32_t>> levels;
  for (uint32_t i = 0; i < steps.size(); ++i) {
    uint32_t depth = 0;
    for (const uint32_t operand : operands(steps[i])) depth = std::max(depth, depths[operand] + 1);
    levels[{depths.emplace_back(depth), steps[i].op}].push_back(i);
  }
  const std::vector<Step> old_steps = std::exchange(steps, {});
  std::vector<Expr> old_nodes = std::exchange(nodes, {});
  std::vector<uint32_t> places(old_steps.size());
  for (const auto& level : levels) {
    for (const uint32_t i : level.second) {
      places[i] = static_cast<uint32_t>(steps.size());
      Step& step = steps.emplace_back(old_steps[i]);
      for (size_t k = 0; k < step.arity; ++k) step.args[k] = places[step.args[k]];
      nodes.push_back(std::move(old_nodes[i]));
    }
  }
  for (Loop& loop : loops) {
    for (uint32_t& input : loop.inputs) input = places[input];
  }
  for (uint32_t& result : results) result = places[result];
}

uint32_t NodeOrder::place(const Expr& node, ByDigest<uint32_t>& placed) {
  if (const auto* known = placed.find(node.digest())) return *known;
  Step step{node.op(), 0, {}};
  if (node.op() == Op::row_sum) {
    Loop loop{std::make_shared<RowLoop>(node), {}};
    for (const Expr& input : loop.rows->inputs()) loop.inputs.push_back(place(input, placed));
    step.args[0] = static_cast<uint32_t>(loops.size());
    loops.push_back(std::move(loop));
  } else {
    for (const Expr& arg : node.args()) step.args.at(step.arity++) = place(arg, placed);
  }
  steps.push_back(step);
  nodes.push_back(node);
  return placed.add(node.digest(), static_cast<uint32_t>(steps.size() - 1));
}

}  // namespace salvage
