#include "core/envelope/unrounded.hpp"

#include "core/formula/stable.hpp"

namespace salvage {
namespace {

// Up to this relative gap w is only rounded, as often up as down.
constexpr double faithful = 1e-6;

}  // namespace

std::optional<Unrounded> Unrounded::of(const Proposal& proposal, const Distribution& target,
                                       Planner& planner) {
  const Distribution* const named = proposal.named();
  const LogForm ratio = proposal.ratio(target);
  if (named == nullptr || proposal.blurs.empty() || ratio.sum.terms().empty()) return std::nullopt;
  const Expr guard = Ranges(named->support).simplify(ratio.guard);
  Unrounded made{.column = Expr::variable(target.dimension())};
  made.sampler = named->sampler(planner, [&](const std::vector<Expr>& point, Ranges& ranges) {
    // A bare variable is another sampler's column.
    for (const Blur& blur : proposal.blurs) {
      made.is_partial = made.is_partial || (point[blur.axis].op() == Op::variable &&
                                            (named->draws_from_steps || point.size() > 1));
    }
    return stable_as_log(substitute(ratio.sum.expr(), point), ranges).expr();
  });
  // Where the target is 0 or negative, the rounded value stands.
  made.column = select(both(guard, less(0, ratio.sign)), made.column, unknown);
  return made;
}

Expr Unrounded::log_ratio(const Expr& rounded) const {
  return where_faithful(rounded, column, faithful);
}

Expr Unrounded::weight(const Expr& rounded, double log_bound) const {
  const Expr exact = exp_of(column - log_bound);
  return where_faithful(rounded, exact, faithful * exact);
}

}  // namespace salvage
