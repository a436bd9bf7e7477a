#include "core/envelope/supremum.hpp"

#include "core/density/factors.hpp"
#include "core/density/ratio.hpp"
#include "core/sampler/axis_scales.hpp"
#include "core/sampler/pilot.hpp"
#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;

// What a proof aims for, and the gap in logs at which it still counts, on a line and in more
// dimensions, where closing a gap costs a power of it. The larger wastes one draw in 2,000.
constexpr double aim_on_a_line = 1e-10, gap_on_a_line = 5e-5, aim_in_a_box = 1e-7,
                 gap_in_a_box = 5e-4;

// Work, as for box_budget(): of the proof where draws can fall, of that beyond, of the local
// searches, and of the points that those start from. Together they take under a second.
constexpr double near_work = 6e5, far_work = 1e5, climb_work = 2e5, start_work = 4e4;
constexpr size_t most_climbs = 6, most_summands = 16;

// With more open ends than this, their pairs are too many to look along.
constexpr size_t most_paired_ends = 16;

// In units of the proposal. Rays start from the best point if it is within the first. A best point
// beyond the second, or that near an edge, is at the end of the range: no peak of a model is there.
constexpr double within_sight = 1e6, out_of_sight = 1e25;

// A ratio that gains e^10 on its way there has no bound. One that gains under 0.1% has a limit.
constexpr double decisive_gain = 10, doubtful_gain = 1e-3;

// One factor's problem.
struct Setting {
  const Expr& formula;
  const PointSampler& sampler;
  const AxisScales& scales;
  size_t start_count;
  double effort;
};

// The ways out to infinity that get a look: the axes, the diagonals of pairs, and where the best
// point lies.
std::vector<Point> ways_out(const Box& box, const Point& best_at, const AxisScales& scales) {
  std::vector<Point> ways;
  for (size_t i = 0; i < box.size(); ++i) {
    for (const double end : {box[i].lower, box[i].upper}) {
      if (std::isinf(end))
        ways.emplace_back(box.size(), 0).at(i) = std::copysign(scales.units[i], end);
    }
  }
  const size_t axes = ways.size();
  for (size_t a = 0; a < axes && axes <= most_paired_ends; ++a) {
    for (size_t b = 0; b < a; ++b) {
      Point diagonal = ways[a];
      for (size_t i = 0; i < box.size(); ++i) diagonal[i] += ways[b][i];
      if (diagonal != Point(box.size(), 0)) ways.push_back(diagonal);
    }
  }
  double size = 0;
  for (size_t i = 0; i < best_at.size(); ++i) size = std::max(size, scales.distance(i, best_at[i]));
  if (box.size() > 1 && axes > 0 && size > 0 && std::isfinite(size)) {
    ways.push_back(best_at);
    for (size_t i = 0; i < box.size(); ++i) {
      const double step = (best_at[i] - scales.centres[i]) / size;
      ways.back()[i] = std::isinf(step < 0 ? box[i].lower : box[i].upper) ? step : 0;
    }
  }
  return ways;
}

std::optional<Point> unbounded_tail(PeakSearch& search, const Box& box, const AxisScales& scales) {
  Point centre;
  for (size_t i = 0; i < box.size(); ++i) {
    const bool has_centre =
        search.has_peak() && scales.distance(i, search.best_at[i]) < within_sight;
    centre.push_back(has_centre ? search.best_at[i]
                                : std::clamp(scales.centres[i], box[i].lower, box[i].upper));
  }
  search.has_hidden_tail = false;
  for (const Point& way : ways_out(box, search.best_at, scales)) {
    if (!search.grows_along(box, centre, way)) continue;
    Point end = centre;
    for (size_t i = 0; i < box.size(); ++i) {
      if (way[i] != 0) end[i] = way[i] * infinity;
    }
    return end;
  }
  return std::nullopt;
}

void gather_summands(const Expr& formula, std::vector<Expr>& summands) {
  if (formula.op() == Op::select) return gather_summands(formula.arg(1), summands);
  if (formula.op() != Op::log_add_exp) return summands.push_back(formula);
  for (const Expr& arg : formula.args()) gather_summands(arg, summands);
}

void climb_from(PeakSearch& search, const Expr& formula, const Box& box, std::vector<Point> starts,
                Planner& planner, double work) {
  Point spread(box.size(), 0);
  std::vector<std::pair<double, Point>> ranked;
  for (Point& start : starts) {
    for (size_t i = 0; i < box.size(); ++i)
      start[i] = std::clamp(start[i], box[i].lower, box[i].upper);
    const Interval value = search.offer(start);
    ranked.emplace_back(value.partial ? infinity : -value.lo, start);
  }
  for (size_t i = 0; i < box.size() && !starts.empty(); ++i) {
    std::sort(starts.begin(), starts.end(),
              [&](const Point& a, const Point& b) { return a[i] < b[i]; });
    spread[i] = (starts[3 * starts.size() / 4][i] - starts[starts.size() / 4][i]) / 4;
    if (box[i].integer && box[i].lower < box[i].upper) spread[i] = std::max(spread[i], 1.0);
  }
  std::sort(ranked.begin(), ranked.end());
  for (size_t k = 0; k < std::min<size_t>(ranked.size(), most_climbs); ++k)
    search.climb(box, ranked[k].second, spread, work / most_climbs);
  // A spike in a sum is invisible from afar, but its own logarithm leads to it.
  std::vector<Expr> summands;
  gather_summands(formula, summands);
  for (size_t k = 0; summands.size() > 1 && k < std::min<size_t>(summands.size(), most_summands) &&
                     !ranked.empty();
       ++k) {
    PeakSearch alone(summands[k], planner);
    alone.climb(box, ranked[0].second, spread, work / 2);
    if (alone.has_peak()) search.offer(alone.best_at);
  }
  const Point best = search.best_at;
  if (search.has_peak() &&
      std::all_of(best.begin(), best.end(), [](double x) { return std::isfinite(x); })) {
    search.climb(box, best, spread, work);
    search.climb_in_logs(box, hidden_by_rounding, work);
  }
}

// Where the best point is heading, if it lies at the end of what doubles can follow: out of sight,
// on a ridge that runs into an edge, or just before an overflow.
std::optional<Point> end_of_range(const PeakSearch& search, const Box& box, const Setting& setting,
                                  bool is_proved) {
  Tape tape(setting.formula);
  const Point& best = search.best_at;
  Point end = best;
  for (size_t i = 0; i < best.size(); ++i) {
    if (box[i].lower == box[i].upper || std::isinf(best[i])) continue;
    const auto with = [&](double x) {
      Point point = best;
      point[i] = std::clamp(x, box[i].lower, box[i].upper);
      return tape.value(point);
    };
    const double offset = best[i] - setting.scales.centres[i];
    const double edge = anchor_of(box[i]);
    const double depth = std::abs(best[i] - edge) / setting.scales.units[i];
    // A peak that is proved is one, anywhere short of the limits of the proof.
    if (is_proved && std::abs(best[i]) < far_limit / 2 && std::abs(best[i] - edge) > 2 * near_limit)
      continue;
    if (depth > 0 && depth < 1 / out_of_sight && !(with(edge) > search.best.lo - doubtful_gain))
      end[i] = edge;
    const bool overflows =
        !std::isfinite(with(best[i] + offset * doubtful_gain)) && tape.has_overflowed();
    if (overflows || setting.scales.distance(i, best[i]) > out_of_sight) end[i] = offset * infinity;
  }
  return end == best ? std::nullopt : std::optional(end);
}

// The supremum over the part of the box that is half as far, in logs, towards the best point.
double best_within_sight(const PeakSearch& search, Box box, const Setting& setting,
                         Planner& planner) {
  for (size_t i = 0; i < box.size(); ++i) {
    if (box[i].lower == box[i].upper) continue;
    const double x = search.best_at[i];
    const double unit = setting.scales.units[i];
    const double centre = setting.scales.centres[i];
    const double distance = setting.scales.distance(i, x);
    const double edge = anchor_of(box[i]);
    const double depth = std::abs(x - edge) / unit;
    Axis inner = box[i];
    if (depth > 0 && depth < 1 / out_of_sight) {
      (x > edge ? inner.lower : inner.upper) =
          edge + std::copysign(std::sqrt(depth) * unit, x - edge);
    } else if (distance > 1 && std::isfinite(distance)) {
      const double radius = unit * (distance > out_of_sight ? std::sqrt(distance) : distance / 2);
      inner = intersection({inner}, {{std::floor(centre - radius), std::ceil(centre + radius)}})[0];
      if (!inner.integer) inner = intersection({inner}, {{centre - radius, centre + radius}})[0];
    }
    if (inner.lower < inner.upper) box[i] = inner;
  }
  PeakSearch nearer(setting.formula, planner);
  const double upper = nearer.prove(box, doubtful_gain / 10, far_work * setting.effort);
  if (upper > nearer.best.hi + doubtful_gain)
    climb_from(nearer, setting.formula, box, pilot_points(setting.sampler, setting.start_count),
               planner, climb_work * setting.effort);
  return nearer.best.hi;
}

Supremum of_factor(const Setting& setting, const Box& whole, Planner& planner) {
  const auto& [formula, sampler, scales, start_count, effort] = setting;
  PeakSearch search(formula, planner);
  const Box box = search.without_removable_edges(whole);
  const auto free_axes = std::count_if(box.begin(), box.end(),
                                       [](const Axis& axis) { return axis.lower < axis.upper; });
  const double allowed_gap = free_axes <= 1 ? gap_on_a_line : gap_in_a_box;
  const double aim = free_axes <= 1 ? aim_on_a_line : aim_in_a_box;
  Box near = within_limits(intersection(box, sampler.reach));
  for (size_t i = 0; i < box.size(); ++i) {
    if (near[i].lower > near[i].upper) near[i] = within_limits(box[i]);
  }
  const double near_upper = search.prove(near, aim, near_work * effort);
  if (search.pole) return {.kind = Supremum::Kind::pole, .at = *search.pole};

  std::optional<Point> tail = unbounded_tail(search, box, scales);
  if (tail) return {.kind = Supremum::Kind::tail, .at = *tail};

  const double upper = search.prove(
      box,
      std::max(aim, near_upper - search.best.hi > allowed_gap ? 0 : near_upper - search.best.hi),
      far_work * effort);
  if (search.pole) return {.kind = Supremum::Kind::pole, .at = *search.pole};
  if (upper > search.best.hi + allowed_gap) {
    climb_from(search, formula, box, pilot_points(sampler, start_count), planner,
               climb_work * effort);
    if (free_axes > 1) tail = unbounded_tail(search, box, scales);
    if (tail) return {.kind = Supremum::Kind::tail, .at = *tail};
  }
  if (search.peaks_at_a_pole(box)) return {.kind = Supremum::Kind::pole, .at = search.best_at};

  Supremum found{
      .seen = search.best.lo, .upper = search.best.hi + hidden_by_rounding, .at = search.best_at};
  const bool everywhere = upper <= search.best.hi + allowed_gap;
  // Along a curved ridge no ray shows the growth, but the search follows it out.
  if (const std::optional<Point> end =
          search.has_peak() ? end_of_range(search, box, setting, everywhere) : std::nullopt) {
    const double gain = search.best.lo - best_within_sight(search, box, setting, planner);
    const bool is_far =
        std::any_of(end->begin(), end->end(), [](double x) { return std::isinf(x); });
    if (free_axes > 1 && gain > decisive_gain)
      return {.kind = is_far ? Supremum::Kind::tail : Supremum::Kind::pole, .at = *end};
    if (gain > doubtful_gain) found.doubt = Doubt::end_of_range;
  }
  found.certified = everywhere || near_upper <= search.best.hi + allowed_gap;
  if (search.has_hidden_tail && !everywhere) found.doubt = Doubt::hidden_tail;
  if (found.certified) {
    found.upper = std::max(search.best.hi, everywhere ? upper : near_upper);
    found.proved_over = everywhere ? within_limits(box) : near;
  }
  // The SIMD formula for w rounds in its own way.
  if (search.has_peak()) found.upper += std::min(search.best.width(), hidden_by_rounding);
  return found;
}

}  // namespace

std::string doubt_text(Doubt doubt) {
  switch (doubt) {
    case Doubt::hidden_tail:
      return "far out the formula is lost in rounding, or overflows, so we cannot tell whether "
             "the proposal's tail is heavy enough; write it without differences of nearly equal "
             "terms, or as a log_density";
    case Doubt::support:
      return "we found no mass outside the proposal's support, but could not prove that there is "
             "none";
    case Doubt::end_of_range:
      return "f/g is still rising where doubles can follow it no further, so it is undecided "
             "whether a "
             "bound exists; choose a proposal with heavier tails";
    case Doubt::none: break;
  }
  return "";
}

Supremum find_supremum(const LogForm& ratio, const Box& box, const PointSampler& sampler,
                       Planner& planner, double effort) {
  const AxisScales scales(sampler, box.size());
  const size_t start_count = box_budget(start_work * effort, ratio.sum.terms().size() + 1) + 8;
  Supremum whole{.seen = 0, .upper = 0, .certified = true, .proved_over = within_limits(box)};
  for (const Axis& axis : box) whole.at.push_back(anchor_of(axis));
  for (const Factor& factor : independent_factors(ratio, box)) {
    Box own = box;
    for (size_t i = 0; i < box.size(); ++i) {
      if (!factor.uses(i)) own[i].lower = own[i].upper = anchor_of(box[i]);
    }
    const Expr formula = log_ratio(factor.form, box);
    const Supremum part = of_factor({formula, sampler, scales, start_count, effort}, own, planner);
    for (size_t i = 0; i < part.at.size(); ++i) {
      if (!factor.uses(i)) continue;
      whole.at[i] = part.at[i];
      if (part.certified) whole.proved_over[i] = part.proved_over[i];
    }
    if (part.kind != Supremum::Kind::finite) return {.kind = part.kind, .at = whole.at};
    if (part.doubt != Doubt::none) whole.doubt = part.doubt;
    whole.seen += part.seen;
    whole.upper += part.upper;
    whole.certified = whole.certified && part.certified;
  }
  return whole;
}

}  // namespace salvage
