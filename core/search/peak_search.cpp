#include "core/search/peak_search.hpp"

#include "core/base/heap.hpp"
#include "core/search/cells.hpp"
#include "core/search/simplex.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;

// A constant that was computed, as 1/(1 - r^2) is, may be off by so many roundings.
constexpr double constant_ulps = 64;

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

}  // namespace

Point moved(const Box& box, Point point, const Point& direction, double distance) {
  for (size_t i = 0; i < point.size(); ++i) {
    point[i] += direction[i] * distance;
    if (box[i].integer) point[i] = std::round(point[i]);
    point[i] = std::clamp(point[i], box[i].lower, box[i].upper);
  }
  return point;
}

Interval PeakSearch::offer(const Point& point) {
  Interval value = tape_.range(point);
  if (value.partial || std::isinf(value.magnitude())) return value;
  // Arithmetic can be exact at a round number, but the constants in it are still rounded. What is
  // left of two forms of one quadratic, far out, must pass neither for a peak nor for growth.
  const double rounding = tape_.rounding();
  const double doubt = std::isfinite(rounding) ? constant_ulps * rounding : 0;
  const bool is_noisy = doubt > hidden_by_rounding && rounding > constant_ulps * best_rounding_;
  if (value.lo > best.lo + (is_noisy ? doubt : 0)) {
    // A value lost in rounding, as far out in a tail, is worth only what it proves.
    best = {value.lo, std::min(value.hi, value.lo + hidden_by_rounding)};
    best_at = point;
    best_rounding_ = doubt / constant_ulps;
  }
  return is_noisy ? Interval{value.lo - doubt, value.hi + doubt} : value;
}

double PeakSearch::prove(const Box& box, double tolerance, double work) {
  Heap<Candidate> candidates;
  const auto examine = [&](Box part, size_t depth, double parent_upper) {
    const Tape::Survey survey = tape_.survey(part);
    if (survey.at_point.lo > best.lo) offer(survey.point);
    const std::optional<size_t> axis = axis_to_cut(part, survey.slopes, depth);
    candidates.push({std::move(part), std::min(survey.range.hi, parent_upper), depth, axis});
  };
  examine(within_limits(box), 0, infinity);
  double unresolved = -infinity;
  size_t budget = box_budget(work, tape_.size() * (1 + box.size()) / 2);
  for (; !candidates.empty() && budget > 0; --budget) {
    if (candidates.top().upper <= best.hi + tolerance) break;
    Candidate top = candidates.pop();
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

void PeakSearch::climb_in_logs(const Box& box, double least_gain, double work) {
  const Box limits = within_limits(box);
  const Point start = best_at;
  const Point still(start.size(), 0);
  // Each coordinate is its distance from its anchor at the start, times e^t.
  const auto place = [&](const Point& t) {
    Point point = start;
    for (size_t i = 0; i < t.size(); ++i) {
      const double edge = std::isinf(box[i].lower) == std::isinf(box[i].upper) ? anchor_of(box[i])
                          : std::isinf(box[i].lower)                           ? box[i].upper
                                                                               : box[i].lower;
      point[i] = edge + (start[i] - edge) * std::exp(t[i]);
    }
    return moved(limits, point, still, 0);
  };
  const Minimum lowest = local_minimum(
      [&](const Point& t) {
        const double value = tape_.value(place(t));
        return value == infinity ? unknown : -value;
      },
      still, Point(start.size(), 1), 10 * box_budget(work, tape_.size()));
  if (-lowest.value > best.hi + least_gain) offer(place(lowest.at));
}

}  // namespace salvage
