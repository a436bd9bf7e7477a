// Whether a formula grows without limit, towards a point or along a ray.
#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;

// A pole is approached in two steps of this ratio, ending 128 doubles from it.
constexpr double pole_ratio = 256, pole_distance = 0x1p-45;

// The least gain over such a step that rounding cannot fake: that of x^-0.000002.
constexpr double least_pole_gain = 1e-5;

// Equal steps of a logarithm gain equally. A second gain that is 0.7 to 3 times the first still
// counts, for a factor that changes slowly; one that dies away is well below.
constexpr double least_gain_ratio = 0.7, most_gain_ratio = 3;

// A logarithm above this is no number that a bound could be.
constexpr double beyond_all_bounds = 1e100;

// The sliver at an edge in which 0/0 keeps fewer than 20 bits.
constexpr double removable_sliver = 0x1p-32;

// The relative rounding up to which a far value shows its trend, and its limit; an absolute one
// that is always small enough; and the log2 of the nearest distance that still counts as far.
constexpr double shows_trend = 1e-3, shows_limit = 1e-13, plain_rounding = 1e-9,
                 nearest_exponent = 8;

// The least gain over a squaring of the distance that counts as growth: that of x^1e-9. Growth as
// slow as log log gains as much each time, and what has a limit under 0.8 times as much.
constexpr double least_gain = 1e-7, lasting_ratio = 0.8;

// Growth is steady if it shows in each of so many stretches. Otherwise it must reach e^10 times any
// value nearer in.
constexpr int stretches = 12;
constexpr double decisive_gain = 10;

// A limit counts as reached if it is approached from below, or from less than 1e-8 above; gains
// below 1e-12 are rounding.
constexpr double least_fall = 1e-8, no_gain = 1e-12;

// A shell is this share of its distance, which spans many periods of anything periodic. Its crest
// counts as reached if one of so many points comes within 1 of it. A gain above 1e4 is no power
// law, and may be the slack of intervals.
constexpr double shell_width = 0x1p-10, crest_slack = 1, most_crest_gain = 1e4;
constexpr int crest_points = 32;

// Out to 2^44 the phase of a wave is known.
constexpr double phase_exponent = 44;

// A formula far out on a ray, and its gains over the last two squarings of the distance. Those of a
// logarithm double, those of log log stay the same, and those of anything with a limit die away.
struct Trend {
  Interval far;
  double last, before;
};

}  // namespace

// At a pole the formula climbs as fast in the last step towards it as in the step before.
bool PeakSearch::is_pole(const Box& box, const Point& point, bool is_infinite) {
  const bool on_lattice = std::all_of(box.begin(), box.end(), [](const Axis& axis) {
    return axis.integer || axis.lower == axis.upper;
  });
  if (on_lattice) return tape_.value(point) == infinity;
  for (size_t way = 0; way < 2 * (box.size() + 1); ++way) {
    Point direction(box.size(), 0);
    for (size_t i = 0; i < box.size(); ++i) {
      if (way / 2 != i && way / 2 != box.size()) continue;
      const bool down = point[i] >= box[i].upper || (way % 2 == 0 && point[i] > box[i].lower);
      direction[i] = (down ? -1 : 1) * std::max(std::abs(point[i]) * pole_distance, near_limit);
    }
    const auto at = [&](double distance) {
      return tape_.range(moved(box, point, direction, distance));
    };
    const Interval near = at(1);
    const Interval middle = at(pole_ratio);
    const double last = near.lo - middle.hi;
    const double before = middle.lo - at(square(pole_ratio)).hi;
    // The last double before a pole continues the climb. The tip of a cusp is far above it.
    if (!is_infinite && best.lo - near.hi > most_gain_ratio * last) continue;
    // A small rise in the last step alone is rounding, as that of sin(pi x) at 1. A large one is a
    // jump, unless the value is infinite too.
    if (last > least_pole_gain && before > 0 && last >= least_gain_ratio * before &&
        ((last <= most_gain_ratio * before && before < infinity) || (is_infinite && last > 1)))
      return true;
    if (near.lo > beyond_all_bounds) return true;
  }
  return false;
}

Box PeakSearch::without_removable_edges(Box box) {
  if (box.size() > 1 || box[0].integer) return box;
  const Box whole = box;
  for (const double side : {1.0, -1.0}) {
    double& edge = side > 0 ? box[0].lower : box[0].upper;
    if (edge == 0 || std::isinf(edge) || tape_.range(Point{edge}).hi < infinity ||
        is_pole(whole, {edge}))
      continue;
    edge += side * std::min(std::abs(edge), whole[0].upper - whole[0].lower) * removable_sliver;
  }
  return box;
}

bool PeakSearch::grows_along(const Box& box, const Point& origin, const Point& direction) {
  const bool integer =
      std::any_of(box.begin(), box.end(), [](const Axis& axis) { return axis.integer; });
  const double earlier_best = best.hi;
  const auto at = [&](double exponent) {
    return offer(moved(box, origin, direction, std::exp2(exponent)));
  };
  // Comes in from far out until rounding leaves the value this much of its meaning.
  double exponent = std::log2(integer ? integer_limit : far_limit);
  const auto trend_with = [&](double relative_error) {
    Interval far = at(exponent);
    while (exponent > nearest_exponent && far.lo < beyond_all_bounds &&
           far.hi > -beyond_all_bounds &&
           (far.partial ||
            !(far.width() <=
              plain_rounding + relative_error * std::min(std::abs(far.lo), std::abs(far.hi))))) {
      far = at(exponent -= 4);
    }
    const Interval middle = at(exponent / 2);
    return Trend{far, far.lo - middle.hi, middle.lo - at(exponent / 4).hi};
  };

  const Trend rough = trend_with(shows_trend);
  if (rough.far.lo >= beyond_all_bounds) return true;
  has_hidden_tail = has_hidden_tail ||
                    (exponent <= nearest_exponent && at(std::log2(far_limit)).hi > earlier_best);
  if (rough.last > least_gain && rough.last >= lasting_ratio * rough.before) {
    bool steady = true;  // as opposed to a chance crest of an oscillation
    for (int k = 0; k < stretches; ++k)
      steady = steady && at(exponent * (1 - 0.5 * k / stretches)).lo >
                             at(exponent * (1 - 0.5 * (k + 1) / stretches)).hi;
    return steady || (earlier_best > -infinity && rough.far.lo > earlier_best + decisive_gain) ||
           crests_grow_along(box, origin, direction);
  }
  if (crests_grow_along(box, origin, direction)) return true;
  const Trend fine = trend_with(shows_limit);
  const bool still_climbs = fine.last > no_gain && fine.last < lasting_ratio * fine.before;
  const double limit =
      fine.far.hi + (still_climbs ? fine.last * fine.last / (fine.before - fine.last) : 0);
  if (fine.last > -least_fall && fine.far.width() < hidden_by_rounding &&
      limit > earlier_best + no_gain && limit >= best.lo) {
    best = {std::max(best.lo, fine.far.lo), std::max(best.hi, limit)};
    best_at = origin;
    for (size_t i = 0; i < origin.size(); ++i) {
      if (direction[i] != 0) best_at[i] = direction[i] * infinity;
    }
  }
  return false;
}

bool PeakSearch::peaks_at_a_pole(const Box& box) {
  return has_peak() &&
         std::all_of(best_at.begin(), best_at.end(), [](double x) { return std::isfinite(x); }) &&
         is_pole(box, best_at, false);
}

// For a formula that oscillates: the upper ends of its ranges over shells grow steadily, and are
// reached.
bool PeakSearch::crests_grow_along(const Box& box, const Point& origin, const Point& direction) {
  const auto crest = [&](double exponent) {
    const Point near = moved(box, origin, direction, std::exp2(exponent));
    const Point far = moved(box, origin, direction, std::exp2(exponent) * (1 + shell_width));
    Box shell = box;
    for (size_t i = 0; i < box.size(); ++i)
      std::tie(shell[i].lower, shell[i].upper) = std::minmax(near[i], far[i]);
    return tape_.range(shell).hi;
  };
  const double top = std::log2(far_limit);
  const double last = crest(top) - crest(top / 2);
  if (!(last > least_pole_gain && last < most_crest_gain &&
        last >= lasting_ratio * (crest(top / 2) - crest(top / 4))))
    return false;
  for (int k = 0; k < stretches; ++k) {
    if (!(crest(top * (1 - 0.5 * k / stretches)) > crest(top * (1 - 0.5 * (k + 1) / stretches))))
      return false;
  }
  for (const double exponent : {phase_exponent, top}) {
    const double enough = crest(exponent) - crest_slack;
    for (int k = 0; k < crest_points; ++k) {
      const double distance =
          std::exp2(exponent) * (1 + shell_width * std::fmod(k * off_centre, 1));
      if (tape_.range(moved(box, origin, direction, distance)).lo > enough) return true;
    }
  }
  return false;
}

}  // namespace salvage
