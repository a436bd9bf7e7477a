#include "core/density/distribution.hpp"

#include "core/base/text.hpp"

namespace salvage {

Distribution normalised(Distribution distribution) {
  if (std::isnan(distribution.log_mass)) {
    throw bad_input(
        fmt::format("quadrature cannot give the integral of {}", excerpt(distribution.text)),
        "a proposal, or a part of a mixture, needs a known one: use a named family there");
  }
  distribution.density.sum.constant -= std::exchange(distribution.log_mass, 0);
  return distribution;
}

SamplerPtr Distribution::sampler(Planner& planner) const {
  Recipe recipe(planner);
  std::vector<Expr> outputs = draw(recipe);
  return recipe.finish(std::move(outputs), support);
}

Expr inside(const Box& box) {
  Expr condition = 1;
  for (size_t i = 0; i < box.size(); ++i) {
    const Expr x = Expr::variable(i);
    if (box[i].lower > -infinity) condition = both(condition, less_equal(box[i].lower, x));
    if (box[i].upper < infinity) condition = both(condition, less_equal(x, box[i].upper));
  }
  return condition;
}

std::string box_text(const Box& box) {
  std::vector<std::string> axes;
  for (const Axis& axis : box)
    axes.push_back(fmt::format("[{:.6g}, {:.6g}]", axis.lower + 0.0, axis.upper + 0.0));
  return excerpt(join(axes, " x "), 200);
}

Box intersection(const Box& a, const Box& b) {
  Box common = a;
  for (size_t i = 0; i < a.size(); ++i) {
    common[i].lower = std::max(a[i].lower, b[i].lower);
    common[i].upper = std::min(a[i].upper, b[i].upper);
  }
  return common;
}

}  // namespace salvage
