#pragma once

#include "core/envelope/proposal.hpp"

namespace salvage {

/// A variate in a blur is rounded to the last double, where f/g may be quite another number. So the
/// sampler gives one more column: log f/g, formed from the formula of the variate itself.
struct Unrounded {
  /// Empty if rounding cannot matter.
  static std::optional<Unrounded> of(const Proposal& proposal, const Distribution& target,
                                     Planner& planner);

  /// A log ratio or a w that keeps the bits of `rounded` wherever that is right.
  [[nodiscard]] Expr log_ratio(const Expr& rounded) const;
  [[nodiscard]] Expr weight(const Expr& rounded, double log_bound) const;

  SamplerPtr sampler{};
  Expr column{};
  /// Some variate comes from steps, or from a mixture within a product, and is rounded already.
  bool is_partial = false;
};

}  // namespace salvage
