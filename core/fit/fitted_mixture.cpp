#include "core/fit/fitted_mixture.hpp"

#include "core/base/text.hpp"
#include "core/search/cells.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {

Distribution FittedMixture::distribution() const {
  std::vector<Expr> y = warp.to_y(first_variables(frame.dimension()));
  const Expr log_slope = y.back();
  y.pop_back();
  Distribution made{
      .support = warp.limits,
      .text = fmt::format("a fitted mixture of {} t distributions, with a searched bound",
                          mixture.parts.size())};
  const TMixture placed = mixture.placed_by(frame);
  made.density.sum.add_term(placed.log_density(y) - log_slope, 1);
  // It names the way of drawing too, so that a folder which was drawn in another is told apart.
  made.identity.add("fitted, by the polar method");
  made.draw = [sampler = placed.sampler(), warp = warp](Recipe& recipe) {
    std::vector<Expr> x = warp.to_x(recipe.draws_of(sampler));
    x.pop_back();
    return x;
  };
  return made;
}

ColumnFunction FittedMixture::log_density() const {
  return [to_y = Program(warp.to_y(first_variables(frame.dimension()))),
          kernel = mixture.placed_by(frame).kernel(),
          difference = Program({Expr::variable(0) - Expr::variable(1)})](
             const double* const* x, size_t count, double* out) {
    const Scratch space(kernel.dimension() + 1);
    const Scratch logs(1);
    std::array<const double*, max_variables + 1> y;  // and then the log of the slope
    to_y.run_in_place(x, space.data(), count, y.data());
    kernel.log_densities(y.data(), count, logs[0]);
    difference.run(std::array<const double*, 2>{logs[0], y[kernel.dimension()]}.data(), &out,
                   count);
  };
}

std::vector<std::string> FittedMixture::warnings(const Box& support) const {
  std::vector<std::string> all{searched_bound_warning};
  if (inside(kept).digest() != inside(within_limits(support)).digest()) {
    Box shown = kept;
    for (Axis& axis : shown) {
      axis = {axis.lower <= -far_limit ? -infinity : axis.lower,
              axis.upper >= far_limit ? infinity : axis.upper};
    }
    all.push_back(
        fmt::format("far out the target's values are mere rounding, so it is cut to {}, where it "
                    "has fallen to a negligible mass",
                    box_text(shown)));
  }
  return all;
}

void FittedMixture::fields(Fields& field) {
  warp.fields(field);
  frame.fields(field, "frame");
  mixture.fields(field);
  field("log_bound", log_bound);
  field("log_integral", log_integral);
  field("peak", peak);
  box_field(field, "kept", kept);
  box_field(field, "bulk", bulk);
  for (const size_t size :
       {warp.limits.size(), mixture.dimension(), peak.size(), kept.size(), bulk.size()})
    Fields::require(size == frame.dimension() && std::isfinite(log_bound), "frame");
}

}  // namespace salvage
