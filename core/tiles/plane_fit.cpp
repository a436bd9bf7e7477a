#include "core/tiles/plane_fit.hpp"

#include "core/base/function_ref.hpp"
#include "core/base/log_total.hpp"
#include "core/tiles/tangent.hpp"

namespace salvage {
namespace {

// For a normal, the best cuts into three, and the best point to touch beyond them; or beyond one
// cut.
constexpr double cut = 0.7071, beyond_two_cuts = 1.4142, beyond_one_cut = 1;

// Units of work for the first boxes, in up to three dimensions and in more, and for further cuts.
// The first boxes take some two touches each.
constexpr double work_in_few = 5e8, work_in_many = 6e9, work_for_cuts = 1e8, touches_per_box = 2;
constexpr double work_of_an_axis = 300;  // of a touch, beside its values
constexpr size_t most_planes = 60'000;

// Cutting stops at this acceptance rate, and moving the points when it promises less than this
// share.
constexpr double planes_aim = 0.92, least_gain = 0.03, least_gain_of_a_round = 0.002;
constexpr double most_moves = 100;
constexpr size_t most_retreats = 60;

// An infinite stretch ends this far out while its plane rises along it, to give it a mean to move
// to.
constexpr double far = 1000;

// The shortest and the longest step, as shares of the usual one.
constexpr double least_damping = 0.1, most_damping = 27;

constexpr size_t touches_at_once = 512, points_to_check = 8;

struct PlaneDraft {
  Tiling::Tile tile;
  Location point;
  double value = unknown;
  double log_mass = infinity;  // of `closed`
  double damping = 1;
  Plane plane{};

  [[nodiscard]] bool is_open() const {
    return std::any_of(tile.ramps.begin(), tile.ramps.end(),
                       [](const Ramp& ramp) { return std::isinf(ramp.top()); });
  }
};

Ramp closed(Ramp ramp) {
  if (std::isinf(ramp.stretch.upper) && ramp.slope >= 0)
    ramp.stretch.upper = ramp.stretch.lower + far;
  if (std::isinf(ramp.stretch.lower) && ramp.slope <= 0)
    ramp.stretch.lower = ramp.stretch.upper - far;
  return ramp;
}

double closed_log_mass(const Tiling::Tile& tile, const Plane& plane) {
  if (const double own = tile.log_mass(); own < infinity) return own;
  double sum = plane.at_origin;
  for (size_t i = 0; i < tile.ramps.size(); ++i) {
    const Ramp ramp = closed(tile.ramps[i]);
    sum += ramp.slope * ramp.top() + std::log(ramp.mass());
  }
  return sum + far;  // so that any plane of finite mass is better
}

// The mass is least where the point is the mean of its own box. This is a step of Newton's towards
// that, for a normal target.
Location step_of(const PlaneDraft& draft) {
  Location step;
  for (size_t i = 0; i < draft.point.size(); ++i) {
    const Ramp ramp = closed(draft.tile.ramps[i]);
    const double longest = std::max(1.0, std::abs(draft.point[i]));
    step.push_back(draft.damping *
                   std::clamp((ramp.mean() - draft.point[i]) / (1 + std::min(ramp.variance(), 1.0)),
                              -longest, longest));
  }
  return step;
}

// The stretches of one axis, each with its first point.
std::vector<std::pair<Axis, double>> first_stretches(const Axis& limits, bool in_three) {
  std::vector<double> ends{limits.lower};
  for (const double end : in_three ? std::vector{-cut, cut} : std::vector{0.0}) {
    if (end > limits.lower + cut / 2 && end < limits.upper - cut / 2) ends.push_back(end);
  }
  ends.push_back(limits.upper);
  const double outer = in_three ? beyond_two_cuts : beyond_one_cut;
  std::vector<std::pair<Axis, double>> stretches;
  for (size_t k = 1; k < ends.size(); ++k) {
    const double lower =
        std::max(ends[k - 1], std::min(ends[k], 0.0) - 2 * (outer - std::max(-ends[k], 0.0)));
    const double upper =
        std::min(ends[k], std::max(ends[k - 1], 0.0) + 2 * (outer - std::max(ends[k - 1], 0.0)));
    stretches.emplace_back(Axis{ends[k - 1], ends[k]}, (lower + upper) / 2);
  }
  return stretches;
}

class PlaneFitter {
 public:
  PlaneFitter(const Surface& surface, double rounding)
      : surface_(surface), tangents_(surface, rounding) {}

  double work_spent = 0;

  // With two stretches in place of three on as many axes as the work demands.
  bool start(const Box& limits) {
    work_left_ = limits.size() <= 3 ? work_in_few : work_in_many;
    const double affordable =
        std::clamp(work_left_ / touches_per_box / work_of_a_touch(), 27.0, real(most_planes));
    double count = std::pow(2.0, real(limits.size()));
    if (count > std::max(affordable, 1024.0)) return false;
    drafts_ = {PlaneDraft{}};
    for (const Axis& axis : limits) {
      const bool in_three = 1.5 * count <= affordable;
      count *= in_three ? 1.5 : 1;
      std::vector<PlaneDraft> more;
      for (const auto& [stretch, point] : first_stretches(axis, in_three)) {
        for (PlaneDraft draft : drafts_) {
          draft.tile.ramps.push_back({stretch});
          draft.point.push_back(point);
          more.push_back(std::move(draft));
        }
      }
      drafts_ = std::move(more);
    }
    // A point outside the support retreats towards the mean.
    for (size_t round = 0; round < most_retreats; ++round) {
      const size_t tried =
          move_where([](const PlaneDraft& draft) { return std::isnan(draft.value); },
                     [&](PlaneDraft& draft) {
                       for (double& u : draft.point) u *= round > 0 ? 0.7 : 1;
                       return draft.point;
                     });
      if (tried == 0) return true;
    }
    return false;
  }

  void improve() {
    for (double round = 0, last = infinity; round < most_moves; ++round) {
      const double total = log_total();
      const bool has_gained = total < std::exchange(last, total) - least_gain_of_a_round;
      const auto gain_of = [&](const PlaneDraft& draft) {
        return std::exp(draft.log_mass - total) * std::min(square(length_of(step_of(draft))), 1.0);
      };
      double gain = 0;
      for (const PlaneDraft& draft : drafts_) gain += gain_of(draft);
      const bool goes_on = has_gained && gain > least_gain && work_left_ > 0;
      const double usual = gain / real(drafts_.size());
      const size_t tried = move_where(
          [&](const PlaneDraft& draft) {
            return (draft.is_open() && work_left_ > -work_in_few) ||
                   (goes_on && gain_of(draft) >= usual / 2);
          },
          [](const PlaneDraft& draft) { return shifted(draft.point, step_of(draft)); });
      if (tried == 0) return;
    }
  }

  // Halves the boxes that waste most, each across the axis along which the target bends most.
  bool refine(double log_integral) {
    const size_t dimension = surface_.dimension;
    const auto room = static_cast<size_t>(std::clamp(cutting_left_ / (4 * work_of_a_touch()), 0.0,
                                                     real(most_planes - drafts_.size())));
    const size_t count = std::min(room, 1 + drafts_.size() / 3);
    const double log_before = log_total();
    if (8 * count < drafts_.size() || log_integral - log_before >= std::log(planes_aim))
      return false;
    const double before = work_left_ = cutting_left_;
    std::stable_sort(drafts_.begin(), drafts_.end(), [](const PlaneDraft& a, const PlaneDraft& b) {
      return a.log_mass > b.log_mass;
    });
    const size_t examined = std::min(drafts_.size(), 3 * count);
    Points probes;
    for (const PlaneDraft& draft : std::span(drafts_).first(examined)) {
      for (size_t k = 0; k < 2 * dimension; ++k) {
        append(probes, draft.point);
        probes[probes.size() - dimension + k / 2] +=
            (k % 2 == 0 ? 1 : -1) * std::sqrt(closed(draft.tile.ramps[k / 2]).variance());
      }
    }
    const std::vector<double> values = surface_.at(probes);
    work_left_ -= real(examined) * work_of_a_touch();
    std::vector<std::tuple<double, size_t, size_t>> wastes;
    for (size_t b = 0; b < examined; ++b) {
      Location gaps;
      for (size_t i = 0; i < dimension; ++i) {
        const double* const sides = &values[2 * (b * dimension + i)];
        gaps.push_back(std::fmin(drafts_[b].value - (sides[0] + sides[1]) / 2,
                                 std::isfinite(sides[0] + sides[1])
                                     ? infinity
                                     : 0.1 * closed(drafts_[b].tile.ramps[i]).variance()));
      }
      const auto worst = std::max_element(gaps.begin(), gaps.end());
      wastes.emplace_back(drafts_[b].log_mass + std::log(std::clamp(*worst, 1e-12, 1.0)), b,
                          worst - gaps.begin());
    }
    std::sort(wastes.rbegin(), wastes.rend());
    for (const auto& [waste, b, axis] : std::span(wastes).first(std::min(count, examined)))
      halve(b, axis);
    improve();
    cutting_left_ -= before - work_left_;
    return log_total() < log_before - least_gain_of_a_round;
  }

  [[nodiscard]] std::vector<Tiling::Tile> tiles() const {
    std::vector<Tiling::Tile> all;
    for (const PlaneDraft& draft : drafts_)
      tangents_.lay(draft.plane, all.emplace_back(draft.tile), true);
    return all;
  }

  // A few, from all over.
  [[nodiscard]] std::vector<Location> some_points(size_t count) const {
    std::vector<Location> points;
    for (size_t k = 0; k < count; ++k)
      points.push_back(drafts_[k * (drafts_.size() - 1) / (count - 1)].point);
    return points;
  }

 private:
  [[nodiscard]] double work_of_a_touch() const {
    return tangents_.work_each() + work_of_an_axis * real(surface_.dimension);
  }

  [[nodiscard]] double log_total() const {
    std::vector<double> logs;
    for (const PlaneDraft& draft : drafts_) logs.push_back(draft.log_mass);
    return log_total_of(logs);
  }

  // Each half keeps the plane, until a better one is found.
  void halve(size_t b, size_t axis) {
    const Ramp whole = drafts_[b].tile.ramps[axis];
    const double middle = closed(whole).mean();
    if (drafts_[b].is_open() ||
        !(middle > whole.stretch.lower + 0.01 && middle < whole.stretch.upper - 0.01))
      return;
    drafts_.push_back(drafts_[b]);
    for (PlaneDraft* const half : {&drafts_[b], &drafts_.back()}) {
      Ramp& ramp = half->tile.ramps[axis];
      (half == &drafts_[b] ? ramp.stretch.upper : ramp.stretch.lower) = middle;
      half->tile.log_height += whole.slope * (ramp.top() - whole.top());
      half->log_mass = half->tile.log_mass();
      half->damping = 1;
    }
  }

  // Tries a new point for each box that is chosen, and keeps it if it is better. Returns how many.
  size_t move_where(FunctionRef<bool(const PlaneDraft&)> is_chosen,
                    FunctionRef<Location(PlaneDraft&)> next_point) {
    size_t tried = 0;
    std::vector<PlaneDraft*> chosen;
    std::vector<Tangents::Touch> touches;
    for (size_t b = 0; b < drafts_.size(); ++b) {
      if (is_chosen(drafts_[b])) touches.push_back({next_point(*chosen.emplace_back(&drafts_[b]))});
      if (touches.size() < touches_at_once && b + 1 < drafts_.size()) continue;
      tangents_.touch(touches);
      for (size_t k = 0; k < touches.size(); ++k) offer(*chosen[k], touches[k]);
      tried += touches.size();
      chosen.clear();
      touches.clear();
    }
    work_left_ -= real(tried) * work_of_a_touch();
    work_spent += real(tried) * work_of_a_touch();
    return tried;
  }

  void offer(PlaneDraft& draft, const Tangents::Touch& touch) const {
    const Plane plane =
        std::isfinite(touch.value) ? Tangents::plane_of(touch, draft.tile) : Plane{};
    Tiling::Tile tile = draft.tile;
    for (const double share : {1.0, 0.5, 0.15, 0.03}) {
      if (plane.slopes.empty()) break;
      Plane tried = share == 1 ? plane : draft.plane.blended(plane, share);
      tangents_.lay(tried, tile);
      const double log_mass = closed_log_mass(tile, tried);
      if (!(log_mass < draft.log_mass) && draft.plane.slopes.empty()) break;
      if (!(log_mass < draft.log_mass)) continue;
      draft = {
          std::move(tile), touch.point, touch.value, log_mass, std::min(1.5 * draft.damping, 1.0),
          std::move(tried)};
      return;
    }
    // A plane that is still open has been touching one face, and needs another from further out.
    if (!std::isnan(draft.value))
      draft.damping =
          draft.is_open() && draft.damping < least_damping ? most_damping : draft.damping / 3;
  }

  const Surface& surface_;
  Tangents tangents_;
  std::vector<PlaneDraft> drafts_;
  double work_left_ = 0, cutting_left_ = work_for_cuts;
};

}  // namespace

PlaneFit fit_planes(const Surface& concave, const Box& limits, double rounding,
                    double log_integral) {
  PlaneFitter fitter(concave, rounding);
  if (!fitter.start(limits)) return {.work = fitter.work_spent};
  fitter.improve();
  const double work = fitter.work_spent;
  while (fitter.refine(log_integral)) {
  }
  return {fitter.tiles(), fitter.some_points(points_to_check), work};
}

}  // namespace salvage
