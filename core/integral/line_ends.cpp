// The far tails of a line and the gaps beside its poles, which are closed as power laws.
#include "core/integral/quadrature.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

// A logarithm beyond this is past what a double holds, whatever its rounding.
constexpr double log_out_of_range = 1000;

// The relative rounding of a logarithm up to which its trend can be read.
constexpr double legible = 1e-6;

// Below this nothing is left, and rounding would hide the trend.
constexpr double log_of_nothing = -1e6;

// The least exponent of decay that rounding cannot fake. x^-1.000001 counts as divergent.
constexpr double least_decay = 1e-6;

// A fitted decay below this may come from the next term of a series, and a fitted power of the
// logarithm above this from a change of regime.
constexpr double least_turning_decay = 1e-4, most_log_power = 16;

// Two exponents that differ by less are those of one power law.
constexpr double same_exponent = 1e-3;

// The probes of what a power law cannot see are a factor of 16 apart, and each stands for e^7 times
// its mass per unit of log distance, as a slow decay may hold.
constexpr double probe_ratio = 16, log_probe_reach = 7;

// How far from a pole the power law takes over: near enough for the law to hold, and far enough
// for the distance to keep 22 bits or so. A power of two, so that pole + gap is exact.
double pole_gap(double pole, const Axis& whole) {
  if (pole == 0) return 0x1p-240;
  const double gap = std::clamp((whole.upper - whole.lower) * 0x1p-24, std::abs(pole) * 0x1p-44,
                                std::abs(pole) * 0x1p-30);
  return std::ldexp(1.0, std::ilogb(gap));
}

bool is_legible(const Interval& log_size) {
  return log_size.hi < -log_out_of_range || log_size.lo > log_out_of_range ||
         (std::isfinite(log_size.width()) &&
          log_size.width() <= legible * (1 + std::abs(log_size.hi)));
}

// Beside a pole the mass goes as d^a (1 + k d). The exponents seen over three doublings of d give
// a, k and the size of what is still left out.
void add_next_term(Integral& rest, const std::array<double, 3>& seen) {
  const double a = 2 * seen[0] - seen[1];
  const double kd = (seen[1] - seen[0]) * std::numbers::ln2;
  const double error = std::abs(1 - (2 * seen[1] - seen[2]) / a);
  if (!(error < rest.error && a > 0 && std::abs(kd) < same_exponent)) return;
  rest.log_scale += std::log(seen[0] * (1 - kd) * (1 / a + kd / (a + 1)));
  rest.error = error;
}

}  // namespace

// Per unit of log distance. In a tail it takes the crest of any oscillation.
double LineIntegrator::log_mass_near(double origin, double distance, bool outward) {
  double top = unknown;
  for (int k = 0; k < (outward ? 8 : 1); ++k)
    top = std::fmax(top, log_size_at(origin + distance * (1 + k * 0x1p-40)));
  return top + std::log(std::abs(distance));
}

// Whether a mass that still grows is a decaying power times a power of the logarithm, as that of
// log(x)^2 / x^0.99 is at 0: it turns where no double can follow it. The fit is c - decay L + p log
// L at three values of L, the log of the distance.
bool LineIntegrator::may_turn(double origin, double offset, bool outward) {
  const double unit = outward || origin == 0 ? 1 : std::abs(origin);
  const auto at = [&](double share) {
    return log_mass_near(
        origin, std::copysign(unit * std::pow(std::abs(offset) / unit, share), offset), outward);
  };
  const double stride = std::abs(std::log(std::abs(offset) / unit)) / 4;
  const double last = (at(0.75) - at(1)) / stride;
  const double before = (at(0.5) - at(0.75)) / stride;
  const double decay = last + (last - before) * std::log(4.0 / 3) / std::log(9.0 / 8);
  const double log_power = (decay - last) * stride / std::log(4.0 / 3);
  return decay > least_turning_decay && log_power < most_log_power;
}

// The mass that may hide behind a jump or a kink in the part that the power law stands for.
double LineIntegrator::log_unseen(double origin, double offset, bool outward) {
  const double last = outward ? 0x1p1000 : std::max(std::abs(origin) * 0x1p-52, 0x1p-1000);
  const auto [lower, upper] = std::minmax({origin + offset, origin + std::copysign(last, offset)});
  box_[axis_].lower = lower;
  box_[axis_].upper = upper;
  log_size_.range(box_);
  double top = -infinity;
  if (!log_size_.has_corner()) return top;
  const double ratio = outward ? probe_ratio : 1 / probe_ratio;
  for (double distance = offset; (std::abs(distance) < last) == outward; distance *= ratio) {
    const double log_mass = log_mass_near(origin, distance, false);
    if (log_mass < infinity) top = std::max(top, log_mass);
  }
  return top + log_probe_reach;
}

Integral LineIntegrator::power_law_rest(double origin, double offset, bool outward) {
  const auto log_mass = [&](double distance) { return log_mass_near(origin, distance, outward); };
  const Integral divergent{.diverges_at = outward ? std::copysign(infinity, offset) : origin};
  const double here = log_mass(offset);
  point_[axis_] = origin + offset;
  const Interval known = log_size_.range(point_);
  if (!(here < infinity)) {
    // An overflow proves only what its lower bound does.
    if (known.hi < log_of_nothing) return {};
    return known.lo > -log_of_nothing && !known.partial ? divergent : Integral::undecided();
  }
  Integral rest;
  if (here >= log_of_nothing) {
    const double step = outward ? 1 / std::sqrt(std::sqrt(std::max(std::abs(offset), 16.0))) : 2;
    const double before = log_mass(offset * step);
    const double decay = (before - here) / std::abs(std::log(step));
    const double earlier = (log_mass(offset * step * step) - before) / std::abs(std::log(step));
    // The place of a pole is known only to a few doubles.
    const double doubt =
        outward ? 0 : std::min(0x1p-48 * std::abs(origin / offset), least_turning_decay);
    if (before == -infinity || !(decay > least_decay + doubt)) {
      // Where the formula gives out early, only a settled power law says how it would go on.
      const bool is_far =
          !outward || std::abs(offset) >= (box_[axis_].integer ? integer_limit : far_limit);
      const bool is_settled = std::abs(earlier - decay) <= same_exponent * (1 + std::abs(decay));
      return !std::isnan(decay) && (is_far || is_settled) && !may_turn(origin, offset, outward)
                 ? divergent
                 : Integral::undecided();
    }
    point_[axis_] = origin + offset;
    rest = {.log_scale = here - std::log(decay),
            .value = std::copysign(1.0, factor_.value(point_)),
            .size = 1,
            .error = std::fmin(1, std::abs(1 - earlier / decay))};
    if (!outward && is_thorough_) {
      const double earliest = (log_mass(8 * offset) - log_mass(4 * offset)) / std::numbers::ln2;
      add_next_term(rest, {decay, earlier, earliest});
    }
  }
  // An exponential tail needs no probes.
  if (!outward || here >= log_of_nothing || here == -infinity)
    rest.add_error(log_unseen(origin, offset, outward));
  return rest;
}

double LineIntegrator::tail_start(double origin, double side, bool integer) {
  const double nearest = integer ? 1 : std::max(std::abs(origin) * 0x1p-44, near_limit);
  double distance = integer ? integer_limit : far_limit;
  for (; distance > nearest; distance /= 4) {
    point_[axis_] = origin + side * distance;
    const Interval value = log_size_.range(point_);
    // Near the origin a value that is merely rough will do.
    if (is_legible(value) || (distance <= 16 * (1 + std::abs(origin)) && value.hi < infinity))
      break;
  }
  return distance;
}

// What is left of the line between its tails and its poles, whose integrals go into `total`.
std::vector<Axis> LineIntegrator::open_pieces(const Axis& whole, Integral& total) {
  Axis rest = whole;
  const double origin = anchor_of(whole);
  for (const double side : {-1.0, 1.0}) {
    double& end = side < 0 ? rest.lower : rest.upper;
    if (std::isfinite(end)) continue;
    const double offset = side * tail_start(origin, side, whole.integer);
    total.add(power_law_rest(origin, offset, true));
    end = origin + offset;
  }
  std::vector<Axis> pieces;
  std::sort(total.poles.begin(), total.poles.end());
  for (const double pole : total.poles) {
    const double gap = pole_gap(pole, whole);
    if (pole - gap > rest.lower) {
      total.add(power_law_rest(pole, -gap, false));
      pieces.push_back({rest.lower, pole - gap});
    }
    if (pole + gap < rest.upper) total.add(power_law_rest(pole, gap, false));
    rest.lower = pole + gap;
  }
  if (rest.lower <= rest.upper) pieces.push_back(rest);
  return pieces;
}

}  // namespace salvage
