#include "core/family/families.hpp"

namespace salvage::family {

namespace {

// A coordinate that has no name of its own keeps that of its place.
std::vector<std::string> joint_variables(const std::vector<Distribution>& factors,
                                         const Arguments& args) {
  if (std::all_of(factors.begin(), factors.end(),
                  [](const auto& f) { return f.variables.empty(); }))
    return {};
  std::vector<std::string> names;
  for (const Distribution& factor : factors) {
    for (size_t i = 0; i < factor.dimension(); ++i) {
      const std::string name =
          factor.variables.empty() ? fmt::format("x{}", names.size() + 1) : factor.variables[i];
      if (std::count(names.begin(), names.end(), name) > 0)
        throw args.error(fmt::format("two of its variables are called {}", name), "rename one");
      names.push_back(name);
    }
  }
  return names;
}

}  // namespace

Distribution product(Arguments& args) {
  if (args.call.args.empty())
    throw args.error("a product needs its factors",
                     "write it as in product(normal(0, 1), uniform(0, 1))");
  Distribution joint;
  CarefulDensity careful{};
  std::vector<Distribution> factors;
  for (const Syntax& syntax : args.call.args) {
    const Distribution& factor = factors.emplace_back(args.distribution(syntax));
    const size_t dimension = joint.dimension() + factor.dimension();
    args.require(dimension <= max_variables, "the dimension", real(dimension),
                 fmt::format("at most {}", max_variables));
    std::vector<Expr> own;
    for (size_t i = joint.dimension(); i < dimension; ++i) own.push_back(Expr::variable(i));
    joint.density.multiply(substitute(factor.density, own));
    joint.support.insert(joint.support.end(), factor.support.begin(), factor.support.end());
    joint.log_mass += factor.log_mass;
    joint.inherit(factor);
    const Distribution other = carefully(factor);
    careful.density.multiply(substitute(other.density, own));
    careful.support.insert(careful.support.end(), other.support.begin(), other.support.end());
    if (factor.careful && careful.warning.empty()) careful.warning = factor.careful->warning;
  }
  if (std::any_of(factors.begin(), factors.end(),
                  [](const auto& f) { return f.careful.has_value(); }))
    joint.careful = careful;
  joint.variables = joint_variables(factors, args);
  joint.draw = [factors](Recipe& recipe) {
    if (factors.size() > 1) recipe.companion = {};
    std::vector<Expr> point;
    for (const Distribution& factor : factors) {
      for (const Expr& coordinate : factor.draw(recipe)) point.push_back(coordinate);
    }
    return point;
  };
  return joint;
}

}  // namespace salvage::family
