#pragma once

#include "core/planning/planner.hpp"
#include "core/sampler/sampler.hpp"

namespace salvage {

/// Builds a sampler as formulas of independent random inputs, so that every family gets the SIMD
/// path from the formula compiler.
class Recipe {
 public:
  /// The planner is for parts that need an envelope of their own.
  explicit Recipe(Planner& for_parts) : planner(for_parts) {}

  Expr uniform();
  Expr normal() { return call(Op::normal_quantile, uniform()); }
  Expr exponential() { return -log_of(uniform()); }
  /// Gamma with rate 1.
  Expr gamma(double shape);
  /// Its logarithm, which does not underflow for a tiny shape.
  Expr log_gamma(double shape);
  /// The columns of another sampler.
  std::vector<Expr> draws_of(const SamplerPtr& sampler);

  /// The sampler of these formulas. Rounding never takes a value out of `support`, nor onto an edge
  /// of a continuous axis, where a density may be infinite.
  [[nodiscard]] SamplerPtr finish(std::vector<Expr> outputs, const Box& support) const;

  Planner& planner;

 private:
  std::vector<SamplerPtr> sources_;  // null stands for a uniform
  Box inputs_;
};

}  // namespace salvage
