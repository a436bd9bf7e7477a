#include "core/density/distribution.hpp"

#include "core/base/text.hpp"
#include "core/language/scope.hpp"

namespace salvage {

Distribution normalised(Distribution distribution) {
  if (std::isnan(distribution.log_mass)) {
    throw bad_input(
        fmt::format("quadrature cannot give the integral of {}", excerpt(distribution.text)),
        "a proposal, or a part of a mixture, needs a known one: use a named family there");
  }
  if (distribution.careful) distribution.careful->density.sum.constant -= distribution.log_mass;
  distribution.density.sum.constant -= std::exchange(distribution.log_mass, 0);
  return distribution;
}

Distribution carefully(Distribution distribution) {
  if (const std::optional<CarefulDensity> careful = std::exchange(distribution.careful, {})) {
    const Axis& whole = distribution.support[0];
    for (const double end : {careful->support[0].lower, careful->support[0].upper}) {
      if (distribution.dimension() == 1 && end != whole.lower && end != whole.upper)
        distribution.cut_ends.push_back(end);
    }
    distribution.support = careful->support;
    distribution.density = careful->density;
    distribution.density.guard = both(inside(careful->support), careful->density.guard);
    if (!careful->warning.empty()) distribution.warnings.push_back(careful->warning);
  }
  return distribution;
}

void Distribution::inherit(const Distribution& part) {
  draws_from_steps = draws_from_steps || part.draws_from_steps;
  warnings.insert(warnings.end(), part.warnings.begin(), part.warnings.end());
}

std::vector<std::string> Distribution::coordinates() const {
  return variables.empty() ? default_variables(dimension()) : variables;
}

SamplerPtr Distribution::sampler(Planner& planner, const Recipe::Companion& companion) const {
  Recipe recipe(planner);
  recipe.companion = companion;
  std::vector<Expr> outputs = draw(recipe);
  if (companion && outputs.size() == dimension()) {
    Ranges ranges(recipe.inputs());
    outputs.push_back(companion(outputs, ranges));
  }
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
