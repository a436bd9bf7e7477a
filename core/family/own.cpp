// Distributions that have no sampler of their own: a user's formula, and a truncation.
#include "core/base/text.hpp"
#include "core/family/families.hpp"
#include "core/family/own_form.hpp"
#include "core/family/own_space.hpp"
#include "core/formula/stable.hpp"

namespace salvage::family {
namespace {

// So many rows show whether the terms of a long sum have a stabler form.
constexpr size_t sample_rows = 16;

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
