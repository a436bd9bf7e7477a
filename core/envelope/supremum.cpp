#include "core/envelope/supremum.hpp"

#include "core/density/ratio.hpp"
#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;
using Starts = std::function<std::vector<Point>()>;

// A part of the ratio whose variables occur in no other part.
struct Factor {
  uint64_t variables = 0;
  LogForm form{};
};

void add_conditions(const Expr& guard, std::vector<Factor>& pieces) {
  if (guard.op() == Op::logical_and) {
    for (const Expr& arg : guard.args()) add_conditions(arg, pieces);
  } else {
    pieces.push_back({guard.variables(), {.sum = 0, .guard = guard}});
  }
}

// The supremum of a product of such parts is the product of theirs, each found in fewer dimensions.
std::vector<Factor> independent_factors(const LogForm& ratio, const Box& box) {
  if (box.size() == 1) return {{1, ratio}};
  std::vector<Factor> pieces;
  add_conditions(Ranges(box).simplify(ratio.guard), pieces);
  for (const auto& term : ratio.sum.terms()) {
    pieces.push_back({term.value.variables()});
    pieces.back().form.sum.add_term(term.value, term.coefficient);
  }
  std::vector<Factor> factors{{0, {.sum = ratio.sum.constant}}};
  for (const Factor& piece : pieces) {
    Factor* home = piece.variables == 0 ? factors.data() : nullptr;
    for (Factor& factor : factors) {
      if ((factor.variables & piece.variables) == 0) continue;
      if (home == nullptr) {
        home = &factor;
      } else {
        home->variables |= factor.variables;
        home->form.multiply(std::exchange(factor, {}).form);
      }
    }
    if (home == nullptr) home = &factors.emplace_back();
    home->variables |= piece.variables;
    home->form.multiply(piece.form);
  }
  return factors;
}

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

void climb_from(PeakSearch& search, const Box& box, std::vector<Point> starts, double work) {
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
  const Point best = search.best_at;
  if (search.has_peak() &&
      std::all_of(best.begin(), best.end(), [](double x) { return std::isfinite(x); })) {
    search.climb(box, best, spread, work);
  }
}

Supremum of_factor(const Expr& formula, const Box& box, const Box& reach, const Starts& starts,
                   double effort) {
  const auto free_axes = std::count_if(box.begin(), box.end(),
                                       [](const Axis& axis) { return axis.lower < axis.upper; });
  const double allowed_gap = free_axes <= 1 ? 5e-5 : 5e-4;
  const double aim = free_axes <= 1 ? 1e-10 : 1e-7;
  PeakSearch search(formula);
  Box near = within_limits(intersection(box, reach));
  for (size_t i = 0; i < box.size(); ++i) {
    if (near[i].lower > near[i].upper) near[i] = within_limits(box[i]);
  }
  const double near_upper = search.prove(near, aim, 6e5 * effort);
  if (search.pole) return {.kind = Supremum::Kind::pole, .at = *search.pole};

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
    climb_from(search, box, starts(), 2e5 * effort);
    if (free_axes > 1) tail = unbounded_tail(search, box, centre);
    if (tail) return {.kind = Supremum::Kind::tail, .at = *tail};
  }

  Supremum found{.seen = search.best.lo, .upper = search.best.hi + 1e-6, .at = search.best_at};
  const bool everywhere = upper <= search.best.hi + allowed_gap;
  found.certified = everywhere || near_upper <= search.best.hi + allowed_gap;
  if (found.certified) {
    found.upper = std::max(search.best.hi, everywhere ? upper : near_upper);
    found.proved_over = everywhere ? within_limits(box) : near;
  }
  // The SIMD formula for w rounds in its own way.
  if (search.has_peak()) found.upper += std::min(search.best.width(), 1e-6);
  return found;
}

}  // namespace

Supremum find_supremum(const LogForm& ratio, const Box& box, const Box& reach, const Starts& starts,
                       double effort) {
  Supremum whole{.seen = 0, .upper = 0, .certified = true, .proved_over = within_limits(box)};
  for (const Axis& axis : box) whole.at.push_back(anchor_of(axis));
  for (const Factor& factor : independent_factors(ratio, box)) {
    const auto uses = [&](size_t i) { return (factor.variables >> i & 1U) != 0; };
    Box own = box;
    for (size_t i = 0; i < box.size(); ++i) {
      if (!uses(i)) own[i].lower = own[i].upper = anchor_of(box[i]);
    }
    const Supremum part = of_factor(log_ratio(factor.form, box), own, reach, starts, effort);
    for (size_t i = 0; i < part.at.size(); ++i) {
      if (!uses(i)) continue;
      whole.at[i] = part.at[i];
      if (part.certified) whole.proved_over[i] = part.proved_over[i];
    }
    if (part.kind != Supremum::Kind::finite) return {.kind = part.kind, .at = whole.at};
    whole.seen += part.seen;
    whole.upper += part.upper;
    whole.certified = whole.certified && part.certified;
  }
  return whole;
}

}  // namespace salvage
