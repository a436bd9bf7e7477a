#include "core/steps/slivers.hpp"

#include "core/base/text.hpp"
#include "core/density/rounding.hpp"

namespace salvage {
namespace {

// The sliver beside any other pole is 2^-46 of its place, or 64 doubles.
constexpr int sliver_exponent = -46;

// The doubt in a sliver's extrapolated mass, as a share of the whole, above which it is refused.
constexpr double sliver_error = 1e-2;

// A tail that can be followed this far ends for want of doubles, and not of a better formula.
constexpr double remote = 0x1p100;

// A sliver has one point, whose w is then just under 1.
constexpr double sliver_headroom = 1e-12;

// A step of no width that holds the mass of a stretch in which no draw can be placed.
Piecewise::Step stand_in(double x, const Integral& stretch, LineIntegrator& line, bool integer) {
  return {{x, x, integer},
          line.log_size().range(std::array{x}).hi + sliver_headroom,
          stretch.log_size()};
}

// The support as far as its tails can be followed.
Axis without_tails(const Axis& support, LineIntegrator& line, const Integral& whole,
                   std::vector<Piecewise::Step>& slivers) {
  Axis rest = support;
  const double origin = anchor_of(support);
  for (const double side : {-1.0, 1.0}) {
    double& end = side < 0 ? rest.lower : rest.upper;
    if (std::isfinite(end)) continue;
    double offset = 0;
    Integral tail;
    const auto is_enough = [&](bool integer) {
      offset = side * line.tail_start(origin, side, integer);
      tail = line.power_law_rest(origin, offset, true);
      return !tail.is_undecided() && !tail.diverges_at &&
             tail.log_size() - whole.log_size() < std::log(negligible_tail);
    };
    // Beyond 2^52 every double is an integer, and the steps can go on as if along a line.
    const bool is_covered = is_enough(support.integer) || (support.integer && is_enough(false));
    end = origin + offset;
    if (is_covered) continue;
    if (std::abs(offset) < remote || !tail.is_accurate(mass_tolerance)) {
      throw cannot_build(fmt::format(
          "the formula cannot be evaluated beyond {:.2g}, and the mass there is not negligible",
          end));
    }
    slivers.push_back(stand_in(end, tail, line, support.integer));
  }
  return rest;
}

}  // namespace

Error cannot_build(const std::string& reason) {
  return invalid("no envelope can be built: " + reason,
                 "give a proposal that behaves as the target does there");
}

std::vector<Axis> coverable(const Axis& support, LineIntegrator& line, const Integral& whole,
                            std::vector<Piecewise::Step>& slivers) {
  Axis rest = without_tails(support, line, whole, slivers);
  std::vector<Axis> stretches;
  for (const double pole : whole.poles) {
    double gap = pole == 0 ? finest : std::ldexp(1.0, std::ilogb(pole) + sliver_exponent);
    if (pole == 0 &&
        !(line.log_size().range(std::array{rest.upper > 0 ? gap : -gap}).width() < plain_rounding))
      gap = near_limit;
    for (const double offset : {-gap, gap}) {
      if (!rest.range().holds(pole + offset)) continue;
      const Integral sliver = line.power_law_rest(pole, offset, false);
      // Its error counts as a share of the whole.
      if (sliver.diverges_at || !(sliver.log_scale + std::log(sliver.error) - whole.log_size() <
                                  std::log(sliver_error))) {
        throw cannot_build(fmt::format(
            "the mass within {:.2g} of the pole at x = {:.6g} cannot be told", gap, pole));
      }
      slivers.push_back(stand_in(pole + offset, sliver, line, false));
    }
    if (pole - gap > rest.lower) stretches.push_back({rest.lower, pole - gap});
    rest.lower = pole + gap;
  }
  if (rest.lower <= rest.upper) stretches.push_back(rest);
  return stretches;
}

bool is_harmless(const Piecewise::Step& sliver, const Integral& whole, Tape& log_density) {
  const double x = sliver.cell.lower;
  const auto nearest =
      std::min_element(whole.poles.begin(), whole.poles.end(),
                       [&](double a, double b) { return std::abs(a - x) < std::abs(b - x); });
  return nearest != whole.poles.end() &&
         sliver.log_mass - whole.log_size() < std::log(negligible_tail) &&
         sliver.log_height <= log_density.range(std::array{x + (x - *nearest)}).hi + plain_rounding;
}

std::vector<Blur> Piecewise::blurs(double least_share) const {
  std::vector<Blur> found;
  for (size_t k = 0; has_slivers && k < steps.size(); ++k) {
    const double x = steps[k].cell.lower;
    const bool is_far = std::abs(x) >= remote && (k == 0 || k + 1 == steps.size());
    if (x != steps[k].cell.upper || (steps[k].cell.integer && !is_far) ||
        steps[k].log_mass - log_mass < std::log(least_share))
      continue;
    // A sliver lies on the side where no step adjoins it.
    const bool is_left = k + 1 < steps.size() && steps[k + 1].cell.lower == x;
    const double gap = is_far ? infinity
                       : std::abs(x) <= near_limit
                           ? std::abs(x)
                           : std::ldexp(1.0, std::ilogb(x * (1 + 0x1p-44)) + sliver_exponent);
    found.push_back({0, x + (is_left ? -gap : gap), x});
  }
  return found;
}

}  // namespace salvage
