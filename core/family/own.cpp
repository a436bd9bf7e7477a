// Distributions that have no sampler of their own: a user's formula, and a truncation.
#include "core/base/text.hpp"
#include "core/density/sign_check.hpp"
#include "core/density/tail_cut.hpp"
#include "core/family/families.hpp"
#include "core/formula/stable.hpp"
#include "core/integral/expectation.hpp"
#include "core/integral/plane_quadrature.hpp"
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

// Two forms of a density whose integrals are this near, in logs, are both sound.
constexpr double same_mass = 1e-10;

// How a formula is to be read.
struct Reading {
  double log_mass = unknown;
  bool is_as_typed = true;
  Box kept{};  // of the support, by the careful form

  void fields(Fields& field) {
    field("value", log_mass);
    field("as_typed", is_as_typed, true);
    box_field(field, "kept", kept);
  }
};

bool is_same(const LogForm& a, const LogForm& b) {
  return a.expr().digest() == b.expr().digest() && a.sign.digest() == b.sign.digest();
}

// `own` holds the form as typed, with a guard for its support; `stable` has none.
Distribution with_careful_form(Distribution own, const LogForm& stable, const Box& kept) {
  const bool is_cut =
      kept[0].lower != own.support[0].lower || kept[0].upper != own.support[0].upper;
  own.careful = {stable, kept,
                 is_cut
                     ? fmt::format("far out {} cannot be evaluated, so it is cut to {}, where it "
                                   "has fallen to a negligible mass (about 1e-12 of the whole)",
                                   excerpt(own.text), box_text(kept))
                     : ""};
  if (!is_cut && is_same(carefully(own).density, own.density)) own.careful.reset();
  return own;
}

void check_sign(const Arguments& args, const LogForm& density, const Box& support) {
  if (const std::optional<SignFault> fault = find_sign_fault(density, support, args.planner)) {
    throw args.error(fmt::format("it is {} at {}", fault->is_negative ? "negative" : "not a number",
                                 point_text(fault->at)),
                     "correct the formula, or narrow its range (lower= and upper=, or a window)");
  }
}

// The form as typed fixes the draws that a seed gives, so it stands wherever it is shown to be
// sound: on a line, where it has the integral of the careful form, and steps can be built over it.
Reading read(const Distribution& typed, const LogForm& stable, const Arguments& args) {
  Planner& planner = args.planner;
  Box kept = typed.support;
  if (kept.size() == 1) kept[0] = without_illegible_tails(stable, kept[0], planner);
  const Distribution own = with_careful_form(typed, stable, kept);
  const uint64_t budget = args.mass == Mass::needed ? plane_budget : plane_glance;
  const double log_mass = log_integral(carefully(own), planner, budget);
  if (!own.careful) return {log_mass, true, kept};
  try {
    const double as_typed = kept.size() == 1 ? log_integral(own, planner, budget) : unknown;
    if (!(std::abs(as_typed - log_mass) <= same_mass)) return {log_mass, false, kept};
    Piecewise::above(own, planner);
    return {as_typed, true, kept};
  } catch (const Error&) {
    return {log_mass, false, kept};
  }
}

Distribution completed(Distribution own, const LogForm& stable, const Arguments& args,
                       bool may_be_negative) {
  own.density.guard = both(inside(own.support), own.density.guard);
  own.text = args.call.text;
  own.identity = args.identity();
  const Reading reading =
      args.planner.find({"log_mass", "the integral of a density"}, own.identity, [&] {
        if (may_be_negative) check_sign(args, stable, own.support);
        return read(own, stable, args);
      });
  Fields::require(reading.kept.size() == own.dimension(), "kept");
  own = with_careful_form(own, stable, reading.kept);
  if (!reading.is_as_typed) own = carefully(own);
  own.log_mass = reading.log_mass;
  own.draws_from_steps = true;
  own.draw = [copy = own](Recipe& recipe) {
    return recipe.draws_of(sampler_for(copy, recipe.planner));
  };
  return own;
}

using FormTaker = LogForm (*)(const Expr&, Ranges&);

Distribution from_formula(Arguments& args, FormTaker typed, FormTaker stable, bool integer) {
  const Syntax& syntax = args.syntax("formula");
  const size_t named = std::min(highest_coordinate(syntax), max_variables + 1);
  args.record(syntax.text, {});
  Distribution own{.support = read_limits(args, named, integer)};
  close_limits(args, own.support);
  const Expr formula = bind(syntax, args.scope.with_variables(own.dimension()));
  args.identify(formula.digest());
  Ranges ranges(own.support);
  own.density = typed(formula, ranges);
  return completed(own, stable(formula, ranges), args, true);
}

}  // namespace

Distribution density(Arguments& args) {
  return from_formula(args, take_log, stable_take_log, false);
}
Distribution log_density(Arguments& args) {
  return from_formula(args, as_log, stable_as_log, false);
}
Distribution mass(Arguments& args) { return from_formula(args, take_log, stable_take_log, true); }

Distribution truncated(Arguments& args) {
  Distribution cut = args.distribution(args.syntax("distribution"));
  const Box limits = read_limits(args, cut.dimension(), false);
  args.require(limits.size() == cut.dimension(), "the number of limits", real(limits.size()),
               "the dimension");
  cut.support = intersection(cut.support, limits);
  close_limits(args, cut.support);
  cut = completed(cut, cut.careful ? cut.careful->density : cut.density, args, false);
  // Beyond two dimensions its mass is not known, and it stays a kernel.
  return std::isnan(cut.log_mass) ? cut : normalised(cut);
}

}  // namespace salvage::family
