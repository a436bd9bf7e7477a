#include "core/envelope/supremum.hpp"

#include "core/density/factors.hpp"
#include "core/density/ratio.hpp"
#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;
using Starts = std::function<std::vector<Point>()>;

// The ways out to infinity that get a look: the axes, the diagonals of pairs, and where the best
// point lies.
std::vector<Point> ways_out(const Box& box, const Point& best_at) {
  std::vector<Point> ways;
  for (size_t i = 0; i < box.size(); ++i) {
    for (const double end : {box[i].lower, box[i].upper}) {
      if (std::isinf(end)) ways.emplace_back(box.size(), 0).at(i) = std::copysign(1.0, end);
    }
  }
  const size_t axes = ways.size();
  for (size_t a = 0; a < axes && axes <= 16; ++a) {
    for (size_t b = 0; b < a; ++b) {
      Point diagonal = ways[a];
      for (size_t i = 0; i < box.size(); ++i) diagonal[i] += ways[b][i];
      if (diagonal != Point(box.size(), 0)) ways.push_back(diagonal);
    }
  }
  double size = 0;
  for (const double x : best_at) size = std::max(size, std::abs(x));
  if (box.size() > 1 && axes > 0 && size > 0 && std::isfinite(size)) {
    ways.push_back(best_at);
    for (double& x : ways.back()) x /= size;
  }
  return ways;
}

std::optional<Point> unbounded_tail(PeakSearch& search, const Box& box, const Point& centre) {
  for (const Point& way : ways_out(box, search.best_at)) {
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
  for (size_t k = 0; k < std::min<size_t>(ranked.size(), 6); ++k)
    search.climb(box, ranked[k].second, spread, work / 6);
  // A spike in a sum is invisible from afar, but its own logarithm leads to it.
  std::vector<Expr> summands;
  gather_summands(formula, summands);
  for (size_t k = 0;
       summands.size() > 1 && k < std::min<size_t>(summands.size(), 16) && !ranked.empty(); ++k) {
    PeakSearch alone(summands[k], planner);
    alone.climb(box, ranked[0].second, spread, work / 2);
    if (alone.has_peak()) search.offer(alone.best_at);
  }
  const Point best = search.best_at;
  if (search.has_peak() &&
      std::all_of(best.begin(), best.end(), [](double x) { return std::isfinite(x); })) {
    search.climb(box, best, spread, work);
  }
}

Supremum of_factor(const Expr& formula, const Box& whole, const Box& reach, const Starts& starts,
                   Planner& planner, double effort) {
  PeakSearch search(formula, planner);
  const Box box = search.without_removable_edges(whole);
  const auto free_axes = std::count_if(box.begin(), box.end(),
                                       [](const Axis& axis) { return axis.lower < axis.upper; });
  const double allowed_gap = free_axes <= 1 ? 5e-5 : 5e-4;
  const double aim = free_axes <= 1 ? 1e-10 : 1e-7;
  Box near = within_limits(intersection(box, reach));
  for (size_t i = 0; i < box.size(); ++i) {
    if (near[i].lower > near[i].upper) near[i] = within_limits(box[i]);
  }
  const double near_upper = search.prove(near, aim, 6e5 * effort);
  if (search.pole) return {.kind = Supremum::Kind::pole, .at = *search.pole};

  const double near_best = search.best.hi;
  Point centre;
  for (size_t i = 0; i < box.size(); ++i) {
    const bool has_centre = search.has_peak() && std::abs(search.best_at[i]) < 1e6;
    centre.push_back(has_centre ? search.best_at[i] : anchor_of(box[i]));
  }
  std::optional<Point> tail = unbounded_tail(search, box, centre);
  if (tail) return {.kind = Supremum::Kind::tail, .at = *tail};

  const double upper = search.prove(
      box,
      std::max(aim, near_upper - search.best.hi > allowed_gap ? 0 : near_upper - search.best.hi),
      1e5 * effort);
  if (search.pole) return {.kind = Supremum::Kind::pole, .at = *search.pole};
  if (upper > search.best.hi + allowed_gap) {
    climb_from(search, formula, box, starts(), planner, 2e5 * effort);
    if (free_axes > 1) tail = unbounded_tail(search, box, centre);
    if (tail) return {.kind = Supremum::Kind::tail, .at = *tail};
  }

  // Along a curved ridge no ray shows the growth, but the search follows it out.
  Point end = search.best_at;
  for (double& x : end) x = std::abs(x) > 1e25 ? x * infinity : x;
  if (free_axes > 1 && end != search.best_at && search.best.lo > near_best + 10)
    return {.kind = Supremum::Kind::tail, .at = end};

  Supremum found{.seen = search.best.lo, .upper = search.best.hi + 1e-6, .at = search.best_at};
  const bool everywhere = upper <= search.best.hi + allowed_gap;
  found.certified = everywhere || near_upper <= search.best.hi + allowed_gap;
  if (search.has_hidden_tail && !everywhere) found.doubt = Doubt::hidden_tail;
  if (found.certified) {
    found.upper = std::max(search.best.hi, everywhere ? upper : near_upper);
    found.proved_over = everywhere ? within_limits(box) : near;
  }
  // The SIMD formula for w rounds in its own way.
  if (search.has_peak()) found.upper += std::min(search.best.width(), 1e-6);
  return found;
}

}  // namespace

std::string doubt_text(Doubt doubt) {
  switch (doubt) {
    case Doubt::hidden_tail:
      return "far out the formula is lost in rounding, as 1 - erf(x) is, so we cannot tell whether "
             "the proposal's tail is heavy enough; write it without cancellation, as erfc(x)";
    case Doubt::support:
      return "we found no mass outside the proposal's support, but could not prove that there is "
             "none";
    case Doubt::none: break;
  }
  return "";
}

Supremum find_supremum(const LogForm& ratio, const Box& box, const Box& reach, const Starts& starts,
                       Planner& planner, double effort) {
  Supremum whole{.seen = 0, .upper = 0, .certified = true, .proved_over = within_limits(box)};
  for (const Axis& axis : box) whole.at.push_back(anchor_of(axis));
  for (const Factor& factor : independent_factors(ratio, box)) {
    Box own = box;
    for (size_t i = 0; i < box.size(); ++i) {
      if (!factor.uses(i)) own[i].lower = own[i].upper = anchor_of(box[i]);
    }
    const Supremum part =
        of_factor(log_ratio(factor.form, box), own, reach, starts, planner, effort);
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
