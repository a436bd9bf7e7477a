#pragma once

#include "core/formula/expr.hpp"

namespace salvage {

class RowLoop;

/// The distinct nodes of some formulas, each after its arguments.
struct NodeOrder {
  /// A pass reads nothing else of most steps, so they are small.
  struct Step {
    Op op;
    std::uint8_t arity;
    std::array<uint32_t, 3> args;  ///< of a sum over rows, the first is its place among `loops`
  };
  struct Loop {
    std::shared_ptr<const RowLoop> rows;
    std::vector<uint32_t> inputs;
  };

  explicit NodeOrder(std::span<const Expr> formulas);

  /// Puts like steps that do not wait for each other side by side, which a CPU gets through faster.
  void sort_by_depth();

  /// The steps that one reads.
  [[nodiscard]] std::span<const uint32_t> operands(const Step& step) const {
    return step.op == Op::row_sum ? std::span(loops[step.args[0]].inputs)
                                  : std::span(step.args).first(step.arity);
  }

  std::vector<Step> steps;
  std::vector<Expr> nodes;  ///< one per step
  std::vector<Loop> loops;
  std::vector<uint32_t> results;  ///< one step per formula

 private:
  uint32_t place(const Expr& node, ByDigest<uint32_t>& placed);
};

}  // namespace salvage
