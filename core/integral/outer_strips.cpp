#include "core/integral/outer_strips.hpp"

#include <set>

#include "core/base/heap.hpp"
#include "core/integral/integral.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

// A patch is left out at e^-30, or 1e-13, of a mass that is proved to be there.
constexpr double log_negligible_patch = -30;

// Over a patch the logarithm may change by this much, and still be seen by the outer nodes.
constexpr double tame_change_in_a_patch = 16;

// The same for a patch with a jump or a zero, between its bound and its value at one point.
constexpr double rough_excess = 4;

// As for box_budget(): a tenth of a second. It takes some hundreds of cuts to find a far scale.
constexpr double patch_work = 6e5, rough_work = 5e4, corner_work = 2e5;

// How many strips there are to be. Two gaps that differ by the ratio are on different scales.
constexpr size_t usual_strips = 12, most_strips = 36;
constexpr double first_scale_ratio = 16;

// Beside its place, and beside 0. From a narrower strip a pole at a point would look like a whole
// line.
constexpr double narrowest_strip = 0x1p-30, nearest_cut = 0x1p-180;

// A pole along an edge would make every bound infinite, so patches keep this far from it.
constexpr double edge_inset = 1e-9;

struct Patch {
  Box box;
  double log_mass_bound;
  size_t cut_axis;
  // A rough patch has a jump or a zero, so no cut can make it tame; but its bound is near its
  // value.
  enum class Kind { wild, rough, tame } kind;
  bool operator<(const Patch& other) const { return log_mass_bound < other.log_mass_bound; }
};

Box inset(Box box) {
  for (Axis& axis : box) {
    const auto gap = [width = axis.upper - axis.lower](double edge) {
      return std::max(edge_inset * std::min(std::abs(edge), width), near_limit);
    };
    if (!axis.integer) axis = {axis.lower + gap(axis.lower), axis.upper - gap(axis.upper)};
  }
  return box;
}

// Repeatedly halves the box that may hide the most.
class PatchSearch {
 public:
  PatchSearch(const Expr& log_size, Planner& planner) : tape_(log_size, &planner) {}

  std::vector<Patch> cover(const Box& whole) {
    const std::vector<Patch> found = refined({examine(whole, 1)}, Patch::Kind::rough, patch_work);
    return refined(found, Patch::Kind::tame, rough_work);
  }

 private:
  Patch examine(const Box& box, size_t last_axis) {
    const Tape::Survey survey = tape_.survey(box);
    double log_area = 0;
    std::array<double, 2> change{};
    std::array<double, 2> point{};
    for (size_t i = 0; i < 2; ++i) {
      const double width = box[i].upper - box[i].lower;
      log_area += std::log(width + (box[i].integer ? 1 : 0));
      change.at(i) = is_atom(box[i]) ? -1 : survey.slopes[i].magnitude() * width;
      point.at(i) =
          box[i].lower + (box[i].integer ? std::round(off_centre * width) : off_centre * width);
    }
    log_seen_ = std::max(log_seen_, log_area + std::max(survey.range.lo, -1e300));
    const auto [least, most] = std::minmax(change[0], change[1]);
    const size_t axis = most == infinity && least > 1 ? loosest_axis(box, point, last_axis)
                        : change[0] > change[1]       ? 0
                                                      : 1;
    const bool is_rough = most == infinity &&
                          (least == infinity || least <= tame_change_in_a_patch) &&
                          tape_.value(point) >= survey.range.hi - rough_excess;
    return {box, survey.range.hi + log_area, axis,
            most <= tame_change_in_a_patch ? Patch::Kind::tame
            : is_rough                     ? Patch::Kind::rough
                                           : Patch::Kind::wild};
  }

  // An infinite slope says nothing of which cut would help. The bound with one axis held at a point
  // does, and failing that the axes take turns.
  size_t loosest_axis(const Box& box, const std::array<double, 2>& point, size_t last_axis) {
    std::array<double, 2> tops{};
    for (size_t i = 0; i < 2; ++i) {
      Box line = box;
      line[i].lower = line[i].upper = point.at(i);
      tops.at(i) = tape_.range(line).hi;
    }
    return !(std::abs(tops[0] - tops[1]) > 1) ? 1 - last_axis : tops[0] < tops[1] ? 0 : 1;
  }

  std::vector<Patch> refined(const std::vector<Patch>& patches, Patch::Kind enough, double work) {
    Heap<Patch> open{{patches.begin(), patches.end()}};
    open.reorder();
    std::vector<Patch> done;
    size_t budget = box_budget(work, tape_.size());
    while (!open.empty() && open.top().log_mass_bound > log_seen_ + log_negligible_patch) {
      Patch patch = open.pop();
      if (patch.kind >= enough || budget == 0) {
        done.push_back(std::move(patch));
        continue;
      }
      --budget;
      for (const Axis& half : halves(patch.box[patch.cut_axis])) {
        patch.box[patch.cut_axis] = half;
        open.push(examine(patch.box, patch.cut_axis));
      }
    }
    return done;
  }

  Tape tape_;
  double log_seen_ = -infinity;
};

// Keeps a cut unless the next is near it, on the scale of the gaps around them.
std::vector<double> thinned(const std::vector<double>& all, double scale_ratio) {
  const size_t stride = divide_up(all.size(), usual_strips);
  std::vector<double> kept;
  for (size_t i = 0; i < all.size(); ++i) {
    const bool inner = i > 0 && i + 1 < all.size();
    if (i % stride == 0 || !inner || all[i + 1] - all[i] > scale_ratio * (all[i] - kept.back()) ||
        all[i] - kept.back() > scale_ratio * (all[i + 1] - all[i - 1])) {
      kept.push_back(all[i]);
    }
  }
  return kept.size() <= most_strips ? kept : thinned(all, 4 * scale_ratio);
}

// Where the largest parts of the formula that hold the first coordinate alone have kinks and jumps.
std::vector<double> corners_in(const Expr& formula, const Axis& range, Planner& planner) {
  std::vector<Expr> parts;
  for (const Expr& node : NodeOrder({&formula, 1}).nodes) {
    if (node.variables() == 1) parts.push_back(node);
  }
  Tape tape(reduce(Op::add, parts, 0), &planner);
  std::vector<double> corners;
  std::vector<Axis> open{range};
  for (size_t budget = box_budget(corner_work, tape.size()); budget > 0 && !open.empty();
       --budget) {
    const Axis cell = open.back();
    open.pop_back();
    tape.range(Box{cell});
    if (!tape.has_corner()) continue;
    const auto [left, right] = halves(cell);
    if (is_atom(cell)) {
      corners.push_back(cell.upper);
      continue;
    }
    // A kink exactly at the cut shows in neither half.
    tape.range(Box{{std::nextafter(left.upper, -infinity), std::nextafter(left.upper, infinity)}});
    if (tape.has_corner()) corners.push_back(left.upper);
    open.insert(open.end(), {left, right});
  }
  // Rounding spreads a corner over a few doubles.
  std::sort(corners.begin(), corners.end());
  corners.erase(
      std::unique(corners.begin(), corners.end(),
                  [](double a, double b) { return b - a <= 0x1p-44 * std::abs(b) + near_limit; }),
      corners.end());
  return corners;
}

}  // namespace

std::vector<Strip> outer_strips(const Expr& log_size, const Box& support, Planner& planner) {
  const Axis limits = within_limits(support[0]);
  const Box searched = inset(within_limits(support));
  const std::vector<Patch> patches = PatchSearch(log_size, planner).cover(searched);
  if (patches.empty()) return {};
  std::set<double> ends;
  for (const Patch& patch : patches) ends.insert({patch.box[0].lower, patch.box[0].upper});
  if (ends.erase(searched[0].lower) > 0) ends.insert(limits.lower);
  if (ends.erase(searched[0].upper) > 0) ends.insert(limits.upper);
  const Axis range{*ends.begin(), *ends.rbegin(), support[0].integer};
  if (range.integer) return {{range, infinity}};

  std::vector<double> cuts{range.lower};
  for (const double end : ends) {
    const double least = std::max(narrowest_strip * std::abs(end), nearest_cut);
    if (end - cuts.back() > least && range.upper - end > least &&
        (end == 0 || std::abs(end) > least))
      cuts.push_back(end);
  }
  cuts.push_back(range.upper);
  cuts = thinned(cuts, first_scale_ratio);
  const std::vector<double> corners = corners_in(log_size, range, planner);
  cuts.insert(cuts.end(), corners.begin(), corners.end());
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  std::vector<Strip> strips;
  for (size_t k = 1; k < cuts.size(); ++k) {
    Integral bound;
    bool is_infinite = cuts[k - 1] < searched[0].lower || cuts[k] > searched[0].upper;
    for (const Patch& patch : patches) {
      const Axis& axis = patch.box[0];
      const double overlap = std::min(axis.upper, cuts[k]) - std::max(axis.lower, cuts[k - 1]);
      if (overlap <= 0) continue;
      is_infinite = is_infinite || patch.log_mass_bound == infinity;
      bound.add({.log_scale = patch.log_mass_bound, .size = overlap / (axis.upper - axis.lower)});
    }
    strips.push_back({{cuts[k - 1], cuts[k]}, is_infinite ? infinity : bound.log_size()});
  }
  return strips;
}

}  // namespace salvage
