#include "core/search/peak_search.hpp"

#include <queue>

#include "core/search/cells.hpp"
#include "core/search/simplex.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;

struct Candidate {
  Box box;
  double upper;
  size_t depth;
  std::optional<size_t> cut_axis;  // none if the box is too small to cut

  // A pole is tracked down at once, but a plateau is searched evenly.
  [[nodiscard]] std::pair<double, double> rank() const {
    return {upper, upper == infinity ? real(depth) : -real(depth)};
  }
  bool operator<(const Candidate& other) const { return rank() < other.rank(); }
};

// The axis along which the formula may change most. Across a jump, the axes take turns.
std::optional<size_t> axis_to_cut(const Box& box, const std::vector<Interval>& slopes,
                                  size_t depth) {
  std::vector<size_t> steepest;
  double most = -1;
  for (size_t i = 0; i < box.size(); ++i) {
    if (is_atom(box[i])) continue;
    const double change = slopes[i].magnitude() * (box[i].upper - box[i].lower);
    if (change > most) steepest.clear();
    if (change >= most) steepest.push_back(i);
    most = std::max(most, change);
  }
  if (steepest.empty()) return std::nullopt;
  return steepest[depth % steepest.size()];
}

// A formula far out on a ray, and its gains over the last two squarings of the distance. Those of a
// logarithm double, those of log log stay the same, and those of anything with a limit die away.
struct Trend {
  Interval far;
  double last, before;
};

Point moved(const Box& box, Point point, const Point& direction, double distance) {
  for (size_t i = 0; i < point.size(); ++i) {
    point[i] += direction[i] * distance;
    if (box[i].integer) point[i] = std::round(point[i]);
    point[i] = std::clamp(point[i], box[i].lower, box[i].upper);
  }
  return point;
}

}  // namespace

void PeakSearch::keep(const Interval& value, const Point& point) {
  if (value.partial || !(value.lo > best.lo) || value.hi == infinity) return;
  // A value lost in rounding, as far out in a tail, is worth only what it proves.
  best = {value.lo, std::min(value.hi, value.lo + 1e-6)};
  best_at = point;
}

Interval PeakSearch::offer(const Point& point) {
  const Interval value = tape_.range(point);
  keep(value, point);
  return value;
}

double PeakSearch::prove(const Box& box, double tolerance, double work) {
  std::priority_queue<Candidate> candidates;
  const auto examine = [&](Box part, size_t depth, double parent_upper) {
    const Tape::Survey survey = tape_.survey(part);
    keep(survey.at_point, survey.point);
    const std::optional<size_t> axis = axis_to_cut(part, survey.slopes, depth);
    candidates.push({std::move(part), std::min(survey.range.hi, parent_upper), depth, axis});
  };
  examine(within_limits(box), 0, infinity);
  double unresolved = -infinity;
  size_t budget = box_budget(work, tape_.size() * (1 + box.size()) / 2);
  for (; !candidates.empty() && budget > 0; --budget) {
    if (candidates.top().upper <= best.hi + tolerance) break;
    Candidate top = candidates.top();
    candidates.pop();
    if (!top.cut_axis) {
      unresolved = std::max(unresolved, top.upper);
      Point point;
      for (const Axis& atom : top.box)
        point.push_back(std::abs(atom.lower) <= near_limit ? 0 : atom.lower);
      if (top.upper == infinity && is_pole(box, point)) {
        pole = point;
        return infinity;
      }
      continue;
    }
    for (const Axis& half : halves(top.box[*top.cut_axis])) {
      top.box[*top.cut_axis] = half;
      examine(top.box, top.depth + 1, top.upper);
    }
  }
  return candidates.empty() ? unresolved : std::max(unresolved, candidates.top().upper);
}

// At a pole the formula climbs as fast in the last step towards it as in the step before.
bool PeakSearch::is_pole(const Box& box, const Point& point) {
  const bool on_lattice = std::all_of(box.begin(), box.end(), [](const Axis& axis) {
    return axis.integer || axis.lower == axis.upper;
  });
  if (on_lattice) return tape_.value(point) == infinity;
  for (size_t way = 0; way < 2 * (box.size() + 1); ++way) {
    Point direction(box.size(), 0);
    for (size_t i = 0; i < box.size(); ++i) {
      if (way / 2 != i && way / 2 != box.size()) continue;
      const bool down = point[i] >= box[i].upper || (way % 2 == 0 && point[i] > box[i].lower);
      direction[i] = (down ? -1 : 1) * std::max(std::abs(point[i]) * 0x1p-45, near_limit);
    }
    const auto at = [&](double distance) {
      return tape_.range(moved(box, point, direction, distance));
    };
    const Interval near = at(1);
    const Interval middle = at(256);
    const double last = near.lo - middle.hi;
    const double before = middle.lo - at(65536).hi;
    // A small rise in the last step alone is rounding, as that of sin(pi x) at 1.
    if (last > 1e-5 && last >= 0.7 * before && (last <= 3 * before || last > 1)) return true;
    if (near.lo > 1e100) return true;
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
    edge += side * std::min(std::abs(edge), whole[0].upper - whole[0].lower) * 0x1p-32;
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
    while (exponent > 8 && far.lo < 1e100 && far.hi > -1e100 &&
           (far.partial || !(far.width() <= 1e-9 + relative_error * std::min(std::abs(far.lo),
                                                                             std::abs(far.hi))))) {
      far = at(exponent -= 4);
    }
    const Interval middle = at(exponent / 2);
    return Trend{far, far.lo - middle.hi, middle.lo - at(exponent / 4).hi};
  };

  const Trend rough = trend_with(1e-3);
  if (rough.far.lo >= 1e100) return true;
  has_hidden_tail =
      has_hidden_tail || (exponent <= 8 && at(std::log2(far_limit)).hi > earlier_best);
  if (rough.last > 1e-7 && rough.last >= 0.8 * rough.before) {
    bool steady = true;  // as opposed to a chance crest of an oscillation
    for (int k = 0; k < 12; ++k)
      steady = steady && at(exponent * (1 - k / 24.0)).lo > at(exponent * (1 - (k + 1) / 24.0)).hi;
    return steady || rough.far.lo > earlier_best + 10;
  }
  const Trend fine = trend_with(1e-13);
  const bool still_climbs = fine.last > 1e-12 && fine.last < 0.8 * fine.before;
  const double limit =
      fine.far.hi + (still_climbs ? fine.last * fine.last / (fine.before - fine.last) : 0);
  if (fine.last > -1e-8 && fine.far.width() < 1e-6 && limit > earlier_best + 1e-12 &&
      limit >= best.lo) {
    best = {std::max(best.lo, fine.far.lo), std::max(best.hi, limit)};
    best_at = origin;
    for (size_t i = 0; i < origin.size(); ++i) {
      if (direction[i] != 0) best_at[i] = direction[i] * infinity;
    }
  }
  return false;
}

void PeakSearch::climb(const Box& box, const Point& start, const Point& steps, double work) {
  const Box limits = within_limits(box);
  const Point still(start.size(), 0);
  const Minimum lowest = local_minimum(
      [&](const Point& point) {
        const double value = tape_.value(moved(limits, point, still, 0));
        return value == infinity ? unknown : -value;
      },
      start, steps, 10 * box_budget(work, tape_.size()));
  offer(moved(limits, lowest.at, still, 0));
}

}  // namespace salvage
