// Distributions that have no sampler of their own: a user's formula, and a truncation.
#include <deque>

#include "core/base/text.hpp"
#include "core/family/families.hpp"
#include "core/formula/tape.hpp"
#include "core/integral/expectation.hpp"
#include "core/search/cells.hpp"
#include "core/steps/piecewise.hpp"

namespace salvage::family {
namespace {

// The highest k of a variable xk in the formula.
size_t highest_coordinate(const Syntax& syntax) {
  size_t highest = 0;
  if (syntax.kind == Syntax::Kind::name && syntax.name.starts_with('x') &&
      is_reserved(syntax.name)) {
    highest = std::strtoul(syntax.name.substr(1, 3).c_str(), nullptr, 10);
  }
  for (const Syntax& arg : syntax.args) highest = std::max(highest, highest_coordinate(arg));
  return highest;
}

// One number serves every axis.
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

std::vector<double> point_in(const Box& box, double share) {
  std::vector<double> point;
  for (const Axis& axis : box) {
    const double x = axis.lower + share * (axis.upper - axis.lower);
    point.push_back(axis.integer ? std::round(x) : x);
    share = std::fmod(share + 0.618, 1);
  }
  return point;
}

// Looks for a patch where the density is negative or NaN, wherever intervals cannot rule one out. A
// single point has no mass and does not count; nor does a NaN that comes from overflow.
void check_sign(const Arguments& args, const Distribution& own) {
  const Expr log_size = own.density.sum.expr();
  Tape signed_log(select(both(own.density.guard, negation(less_equal(log_size, -infinity))),
                         own.density.sign * call(Op::sign, abs_of(log_size)), 1),
                  &args.planner);
  const auto fault_at = [&](const std::vector<double>& point) {
    const Interval sign = signed_log.range(point);
    return sign.hi < 0 || (sign.partial && std::isnan(signed_log.value(point)));
  };
  std::deque<std::pair<Box, size_t>> doubtful{{within_limits(own.support), 0}};
  std::optional<std::vector<double>> found;
  const auto size_of = [](const std::vector<double>& point) {
    return Interval{*std::min_element(point.begin(), point.end()),
                    *std::max_element(point.begin(), point.end())}
        .magnitude();
  };
  for (size_t budget = box_budget(1e5, signed_log.size()); budget > 0 && !doubtful.empty();
       --budget, doubtful.pop_front()) {
    auto [box, depth] = doubtful.front();
    if (const Interval sign = signed_log.range(box); sign.lo > 0 && !sign.partial) continue;
    const std::vector<double> point = point_in(box, 0.382);
    if (fault_at(point) && fault_at(point_in(box, 0.383)) &&
        (!found || size_of(point) < size_of(*found)))
      found = point;
    if (found && size_of(*found) < 100) break;  // a point of ordinary size is the more telling
    Axis& axis = box[depth % box.size()];
    const bool is_sliver =
        !axis.integer && axis.upper - axis.lower < 1e-12 * std::max(-axis.lower, axis.upper);
    if (is_atom(axis) || is_sliver) {
      if (box.size() > 1 && depth < 400) doubtful.emplace_back(box, depth + 1);
      continue;
    }
    for (const Axis& half : halves(axis)) {
      axis = half;
      doubtful.emplace_back(box, depth + 1);
    }
  }
  if (!found) return;
  throw args.error(
      fmt::format("it is {} at {}", signed_log.value(*found) < 0 ? "negative" : "not a number",
                  point_text(*found)),
      "correct the formula, or narrow its range (lower= and upper=, or a window)");
}

Distribution completed(Distribution own, const Arguments& args, bool may_be_negative) {
  const Distribution unguarded = own;
  own.density.guard = both(inside(own.support), own.density.guard);
  own.text = args.call.text;
  own.identity = args.identity();
  own.log_mass =
      args.planner.find_number({"log_mass", "the integral of a density"}, own.identity, [&] {
        if (may_be_negative) check_sign(args, unguarded);
        return log_integral(own, args.planner);
      });
  own.draw = [copy = own](Recipe& recipe) {
    return recipe.draws_of(sampler_for(copy, recipe.planner));
  };
  return own;
}

Distribution from_formula(Arguments& args, LogForm (*to_form)(const Expr&, Ranges&), bool integer) {
  const Syntax& syntax = args.syntax("formula");
  const size_t named = std::min(highest_coordinate(syntax), max_variables + 1);
  args.record(syntax.text, {});
  Distribution own{.support = read_limits(args, named, integer)};
  close_limits(args, own.support);
  const Expr formula = bind(syntax, args.scope.with_variables(own.dimension()));
  args.identify(formula.digest());
  Ranges ranges(own.support);
  own.density = to_form(formula, ranges);
  return completed(own, args, true);
}

}  // namespace

Distribution density(Arguments& args) { return from_formula(args, take_log, false); }
Distribution log_density(Arguments& args) { return from_formula(args, as_log, false); }
Distribution mass(Arguments& args) { return from_formula(args, take_log, true); }

Distribution truncated(Arguments& args) {
  Distribution cut = args.distribution(args.syntax("distribution"));
  const Box limits = read_limits(args, cut.dimension(), false);
  args.require(limits.size() == cut.dimension(), "the number of limits", real(limits.size()),
               "the dimension");
  cut.support = intersection(cut.support, limits);
  close_limits(args, cut.support);
  cut = completed(cut, args, false);
  // Beyond two dimensions its mass is not known, and it stays a kernel.
  return std::isnan(cut.log_mass) ? cut : normalised(cut);
}

}  // namespace salvage::family
