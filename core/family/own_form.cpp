#include "core/family/own_form.hpp"

#include "core/base/text.hpp"
#include "core/density/sign_check.hpp"
#include "core/density/tail_cut.hpp"
#include "core/integral/expectation.hpp"
#include "core/integral/plane_quadrature.hpp"
#include "core/steps/piecewise.hpp"

namespace salvage::family {
namespace {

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

}  // namespace

bool is_same(const LogForm& a, const LogForm& b) {
  return a.expr().digest() == b.expr().digest() && a.sign.digest() == b.sign.digest();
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

}  // namespace salvage::family
