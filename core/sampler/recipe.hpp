#pragma once

#include "core/formula/ranges.hpp"
#include "core/planning/planner.hpp"
#include "core/sampler/sampler.hpp"

namespace salvage {

/// Builds a sampler as formulas of independent random inputs, so that every family gets the SIMD
/// path from the formula compiler.
class Recipe {
 public:
  /// A function of a point, given the formulas of its coordinates before any rounding.
  using Companion = std::function<Expr(const std::vector<Expr>& point, Ranges& of_inputs)>;

  /// The planner is for parts that need an envelope of their own.
  explicit Recipe(Planner& for_parts) : planner(for_parts) {}

  Expr uniform();
  Expr normal() { return call(Op::normal_quantile, uniform()); }
  Expr exponential() { return -log_of(uniform()); }
  /// Gamma with rate 1.
  Expr gamma(double shape);
  /// Its logarithm, which does not underflow for a tiny shape.
  Expr log_of_gamma(double shape);
  /// The columns of another sampler.
  std::vector<Expr> draws_of(const SamplerPtr& sampler);

  /// The sampler of these formulas. Rounding never takes a value out of `support`, nor onto an edge
  /// of a continuous axis, where a density may be infinite.
  [[nodiscard]] SamplerPtr finish(std::vector<Expr> outputs, const Box& support) const;

  [[nodiscard]] const Box& inputs() const { return inputs_; }

  Planner& planner;
  /// A family that draws the whole point through other samplers may hand it on to them, and return
  /// its column after the point's.
  Companion companion{};

 private:
  std::vector<SamplerPtr> sources_;  // null stands for a uniform
  Box inputs_;
};

}  // namespace salvage
