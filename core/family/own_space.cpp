#include "core/family/own_space.hpp"

#include "core/base/text.hpp"

namespace salvage::family {

std::vector<std::string> read_variables(const Arguments& args) {
  if (!args.has("variables")) return {};
  const Syntax& given = args.syntax("variables");
  std::vector<std::string> names;
  for (const Syntax& item :
       given.kind == Syntax::Kind::list ? std::span(given.args) : std::span(&given, 1)) {
    const std::string& name = item.name;
    const char* const fault = item.kind != Syntax::Kind::name ? "is not a name"
                              : is_reserved(name) && !is_coordinate(name)
                                  ? "has a meaning of its own in formulas"
                              : args.scope.names.contains(name) ? "is the name of a param too"
                              : std::count(names.begin(), names.end(), name) > 0 ? "is there twice"
                                                                                 : nullptr;
    if (fault != nullptr)
      throw args.error(fmt::format("the variable {} {}", item.text, fault),
                       "give each a new name, as in variables=[mu, tau]");
    names.push_back(name);
  }
  if (names.empty())
    throw args.error("it has no variables", "name them, as in variables=[mu, tau]");
  return names;
}

size_t highest_coordinate(const Syntax& formula) {
  size_t highest = 0;
  if (formula.kind == Syntax::Kind::name && is_coordinate(formula.name)) {
    highest = std::strtoul(formula.name.substr(1, 3).c_str(), nullptr, 10);
  }
  for (const Syntax& arg : formula.args) highest = std::max(highest, highest_coordinate(arg));
  return highest;
}

Box read_limits(Arguments& args, size_t least_dimension, bool integer) {
  const std::vector<double> lower = args.list("lower", {-infinity});
  const std::vector<double> upper = args.list("upper", {infinity});
  Box box(std::max({least_dimension, lower.size(), upper.size()}));
  args.require(box.size() <= max_variables, "the dimension", real(box.size()),
               fmt::format("at most {}", max_variables));
  if ((lower.size() > 1 && lower.size() < box.size()) ||
      (upper.size() > 1 && upper.size() < box.size())) {
    throw args.error(fmt::format("it has {}, but fewer limits", counted(box.size(), "dimension")),
                     "give lower and upper one number for each");
  }
  for (size_t i = 0; i < box.size(); ++i)
    box[i] = {lower[i % lower.size()], upper[i % upper.size()], integer};
  return box;
}

void close_limits(const Arguments& args, Box& box) {
  for (Axis& axis : box) {
    if (axis.integer) axis = {std::ceil(axis.lower), std::floor(axis.upper), true};
    if (axis.lower < axis.upper ||
        (axis.integer && axis.lower == axis.upper && std::isfinite(axis.lower))) {
      const double limit = axis.integer ? 1e15 : 1e60;
      for (const double end : {axis.lower, axis.upper}) {
        args.require(std::isinf(end) || std::abs(end) <= limit, "a limit", end,
                     fmt::format("inf, or at most {} in size", limit));
      }
      continue;
    }
    throw args.error(fmt::format("nothing lies from {} to {}", axis.lower, axis.upper),
                     "put lower below upper, within the support");
  }
}

Box within_guard(Box box, const Expr& guard) {
  if (guard.op() == Op::logical_and)
    return within_guard(within_guard(std::move(box), guard.arg(0)), guard.arg(1));
  if (guard.op() != Op::less && guard.op() != Op::less_equal) return box;
  // 0 <= constant + slope x
  const Linear gap = Linear::of(guard.arg(1) - guard.arg(0));
  const std::vector<Linear::Term> terms = gap.terms();
  if (terms.size() != 1 || terms[0].value.op() != Op::variable) return box;
  const double edge = -gap.constant / terms[0].coefficient + 0.0;
  Axis& axis = box[terms[0].value.index()];
  // The guard stays, so an edge that is rounded outwards loses nothing.
  if (std::abs(edge) <= 1e15 && terms[0].coefficient > 0)
    axis.lower = std::max(axis.lower, axis.integer ? std::floor(edge) : edge);
  if (std::abs(edge) <= 1e15 && terms[0].coefficient < 0)
    axis.upper = std::min(axis.upper, axis.integer ? std::ceil(edge) : edge);
  return box;
}

}  // namespace salvage::family
