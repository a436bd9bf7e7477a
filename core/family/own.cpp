// Distributions that have no sampler of their own: a user's formula, and a truncation.
#include "core/base/text.hpp"
#include "core/density/sign_check.hpp"
#include "core/density/tail_cut.hpp"
#include "core/family/families.hpp"
#include "core/family/own_space.hpp"
#include "core/formula/stable.hpp"
#include "core/integral/expectation.hpp"
#include "core/integral/plane_quadrature.hpp"
#include "core/steps/piecewise.hpp"

namespace salvage::family {
namespace {

// Two forms of a density whose integrals are this near, in logs, are both sound.
constexpr double same_mass = 1e-10;

// So many rows show whether the terms of a long sum have a stabler form.
constexpr size_t sample_rows = 16;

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
Distribution with_careful_form(Distribution own, CarefulDensity stable, const Box& kept) {
  const bool is_cut =
      kept[0].lower != own.support[0].lower || kept[0].upper != own.support[0].upper;
  stable.support = kept;
  stable.is_only_quicker = stable.is_only_quicker && !is_cut;
  stable.warning = is_cut ? fmt::format(
                                "far out {} cannot be evaluated, so it is cut to {}, where it has "
                                "fallen to a negligible mass (about 1e-12 of the whole)",
                                excerpt(own.text), box_text(kept))
                          : "";
  own.careful = stable;
  if (!is_cut && !stable.is_quicker && is_same(carefully(own).density, own.density))
    own.careful.reset();
  return own;
}

void check_sign(const Arguments& args, const LogForm& density, const Distribution& own) {
  if (const std::optional<SignFault> fault = find_sign_fault(density, own.support, args.planner)) {
    throw args.error(fmt::format("it is {} at {}", fault->is_negative ? "negative" : "not a number",
                                 point_text(fault->at, own.variables)),
                     "correct the formula, or narrow its range (lower= and upper=, or a window)");
  }
}

// The form as typed fixes the draws that a seed gives, so it stands wherever it is shown to be
// sound: on a line, where it has the integral of the careful form, and steps can be built over it.
// A long sum is spared that integral unless its bits are needed.
Reading read(const Distribution& typed, const CarefulDensity& stable, const Arguments& args) {
  Planner& planner = args.planner;
  Box kept = typed.support;
  if (kept.size() == 1) kept[0] = without_illegible_tails(stable.density, kept[0], planner);
  const Distribution own = with_careful_form(typed, stable, kept);
  const uint64_t budget = args.mass == MassWanted::on_a_line  ? 0
                          : args.mass == MassWanted::if_cheap ? plane_glance
                                                              : plane_budget;
  const double log_mass = log_integral(carefully(own), planner, budget);
  if (!own.careful || own.careful->is_only_quicker) return {log_mass, true, kept};
  if (kept.size() > 1) return {log_mass, false, kept};
  try {
    const bool is_spared = stable.is_quicker && args.mass != MassWanted::needed;
    const double as_typed = is_spared ? log_mass : log_integral(own, planner, budget);
    if (!(std::abs(as_typed - log_mass) <= same_mass + 4e-15 * std::abs(log_mass)))
      return {log_mass, false, kept};
    Piecewise::above(own, planner);
    return {as_typed, true, kept};
  } catch (const Error&) {
    return {log_mass, false, kept};
  }
}

Distribution completed(Distribution own, const CarefulDensity& stable, const Arguments& args,
                       bool may_be_negative) {
  own.density.guard = both(inside(own.support), own.density.guard);
  own.text = args.call.text;
  own.identity = args.identity();
  own.draws_itself = false;
  const Reading reading =
      args.planner.find({"log_mass", "the integral of a density"}, own.identity, [&] {
        if (may_be_negative) check_sign(args, stable.density, own);
        return read(own, stable, args);
      });
  Fields::require(reading.kept.size() == own.dimension(), "kept");
  own = with_careful_form(own, stable, reading.kept);
  if (!reading.is_as_typed) own = carefully(own);
  own.log_mass = reading.log_mass;
  return with_step_sampler(own);
}

using FormTaker = LogForm (*)(const Expr&, Ranges&);

// A mass function of a continuous variable is 0 on all but the integers.
void check_not_a_mass(const Expr& guard, const Arguments& args) {
  if (guard.op() == Op::logical_and) {
    for (const Expr& condition : guard.args()) check_not_a_mass(condition, args);
  }
  if (guard.op() != Op::equal || guard.digest() != is_whole(guard.arg(1)).digest()) return;
  for (const Linear::Term& term : Linear::of(guard.arg(1)).terms()) {
    if (term.value.op() == Op::variable)
      throw args.error("it is zero except at whole numbers",
                       "write mass(...) for a law on the integers");
  }
}

// With functions beyond the basic ones there are no bits to keep, so it has the stable form alone.
// The densities in it may bring their own limits.
Distribution in_one_form(Distribution own, const Expr& formula, FormTaker stable, Arguments& args) {
  args.identify(formula.digest());
  Ranges given(own.support);
  own.density = stable(formula, given);
  if (!own.support[0].integer) check_not_a_mass(own.density.guard, args);
  const Box narrower = within_guard(own.support, own.density.guard);
  if (inside(narrower).digest() != inside(own.support).digest()) {
    close_limits(args, own.support = narrower);
    Ranges ranges(own.support);
    own.density = stable(formula, ranges);
  }
  return completed(own, {own.density, {}, ""}, args, true);
}

Distribution from_formula(Arguments& args, FormTaker typed, FormTaker stable, bool integer) {
  const Syntax& syntax = args.syntax("formula");
  Distribution own{.variables = read_variables(args)};
  args.record(syntax.text, {});
  own.support =
      read_limits(args,
                  own.variables.empty() ? std::min(highest_coordinate(syntax), max_variables + 1)
                                        : own.variables.size(),
                  integer);
  if (!own.variables.empty()) {
    args.require(own.variables.size() == own.dimension(), "the number of limits",
                 real(own.dimension()), "1, or that of the variables");
    args.describe(fmt::format("variables=[{}]", join(own.variables)));
  }
  close_limits(args, own.support);
  Scope scope = args.scope.with_variables(own.support, own.variables);
  scope.may_declare = true;
  const Meaning meaning(syntax, scope);
  if (!meaning.can_be_written_out()) return in_one_form(own, meaning.formula, stable, args);

  const Expr formula = meaning.written_out();
  args.identify(formula.digest());
  Ranges ranges(own.support);
  own.density = typed(formula, ranges);
  const Expr sample = meaning.written_out(sample_rows);
  const bool is_plain = meaning.has_loop && is_same(typed(sample, ranges), stable(sample, ranges));
  if (is_plain && args.mass == MassWanted::needed)
    return completed(own, {own.density, {}, ""}, args, true);
  return completed(own, {stable(meaning.formula, ranges), {}, "", meaning.has_loop, is_plain}, args,
                   true);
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
  cut = completed(cut, cut.careful.value_or(CarefulDensity{cut.density, {}, ""}), args, false);
  // Beyond two dimensions its mass is not known, and it stays a kernel.
  return std::isnan(cut.log_mass) ? cut : normalised(cut);
}

}  // namespace salvage::family
