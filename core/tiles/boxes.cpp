#include "core/tiles/boxes.hpp"

#include <numeric>

#include "core/base/heap.hpp"
#include "core/base/log_total.hpp"
#include "core/density/rounding.hpp"
#include "core/formula/tape.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

// Cutting stops when the least that the density may be is this share of the boxes. The acceptance
// rate is then about its square root.
constexpr double aim = 0.75;

// More would not stay in a cache, and would swell a stored plan.
constexpr size_t most_boxes = 40'000;

// What lies beyond the far limit is taken to be negligible if e^-28 of the mass lies between the
// root of that and it.
constexpr double log_negligible = -28, remote = 0x1p124;

// The least that is added to a height for the order of the kernel's operations.
constexpr double least_box_headroom = 1e-9;

// A cut is wasted if the halves are much thinner than the box is long.
constexpr int most_lead = 24;

struct Draft {
  Box box;
  std::vector<int> cuts;  // so far, across each axis
  size_t next_axis = 0;
  double log_height = 0, log_mass = 0, log_least = 0;
  double log_waste = 0;  // -infinity if it cannot be cut

  // Among boxes with no bound the largest comes first.
  bool operator<(const Draft& other) const {
    return log_waste != other.log_waste ? log_waste < other.log_waste : depth() > other.depth();
  }
  [[nodiscard]] int depth() const { return std::accumulate(cuts.begin(), cuts.end(), 0); }
};

bool spans_scales(const Axis& axis) {
  const double near = std::min(std::abs(axis.lower), std::abs(axis.upper));
  return (axis.lower < 0 && axis.upper > 0) || axis.upper - axis.lower > 4 * std::max(near, 1.0);
}

// That along which it changes most; where the slopes cannot tell, that with the fewest cuts.
std::optional<size_t> axis_to_cut(const Draft& draft, const Tape::Survey& survey) {
  std::optional<size_t> best;
  std::pair<double, int> best_score;
  const int fewest = *std::min_element(draft.cuts.begin(), draft.cuts.end());
  const bool is_smooth = std::isfinite(survey.range.width()) && !survey.range.partial;
  for (size_t i = 0; i < draft.box.size(); ++i) {
    const Axis& axis = draft.box[i];
    if (is_atom(axis)) continue;
    const double change = survey.slopes[i].magnitude() * (axis.upper - axis.lower);
    const bool is_telling = is_smooth && !(spans_scales(axis) && change > 1);
    const std::pair score(change == 0                         ? 0
                          : !is_telling || std::isnan(change) ? infinity
                                                              : change,
                          -draft.cuts[i]);
    if (best &&
        (score < best_score || (std::isinf(score.first) && draft.cuts[i] > fewest + most_lead)))
      continue;
    best = i;
    best_score = score;
  }
  return best;
}

Draft examined(Tape& log_density, Box box, std::vector<int> cuts) {
  Draft draft{std::move(box), std::move(cuts)};
  const Tape::Survey survey = log_density.survey(draft.box);
  const double width = survey.at_point.width();
  draft.log_height = survey.range.hi + least_box_headroom +
                     (std::isfinite(width) ? std::min(width, plain_rounding) : 0);
  double log_volume = 0;
  for (const Axis& axis : draft.box) log_volume += std::log(Ramp{axis}.mass());
  draft.log_mass = draft.log_height + log_volume;
  draft.log_least = survey.range.partial ? -infinity : survey.range.lo + log_volume;
  const std::optional<size_t> axis = axis_to_cut(draft, survey);
  draft.next_axis = axis.value_or(0);
  draft.log_waste = !axis || draft.log_mass == -infinity ? -infinity
                    : draft.log_mass == infinity
                        ? infinity
                        : draft.log_mass + std::log(-std::expm1(draft.log_least - draft.log_mass));
  return draft;
}

double log_total(const std::vector<Draft>& drafts, double Draft::*member) {
  std::vector<double> logs;
  logs.reserve(drafts.size());
  for (const Draft& draft : drafts) logs.push_back(draft.*member);
  return log_total_of(logs);
}

bool is_remote(const Box& box, const Box& support) {
  for (size_t i = 0; i < box.size(); ++i) {
    const double far = support[i].integer ? std::sqrt(integer_limit) : remote;
    if ((std::isinf(support[i].upper) && box[i].upper > far) ||
        (std::isinf(support[i].lower) && box[i].lower < -far))
      return true;
  }
  return false;
}

}  // namespace

std::optional<Tiling> boxes_above(const Expr& log_density, const Box& support, double work,
                                  Planner& planner) {
  Tape tape(log_density, &planner);
  const size_t dimension = support.size();
  Heap<Draft> heap{{examined(tape, within_limits(support), std::vector<int>(dimension))}};
  std::vector<Draft>& drafts = heap.items;
  const auto budget = static_cast<size_t>(work / real(tape.size() * (2 + dimension)));
  double log_mass = infinity;
  for (size_t cuts = 0; !drafts.empty();) {
    log_mass = log_total(drafts, &Draft::log_mass);
    const double log_least = log_total(drafts, &Draft::log_least);
    std::erase_if(
        drafts, [&](const Draft& draft) { return draft.log_mass <= log_least + log_never_picked; });
    heap.reorder();
    const bool is_tight = log_least - log_mass >= std::log(aim);
    const auto is_far = [&](const Draft& draft) {
      return draft.log_mass > log_least + log_negligible && is_remote(draft.box, support);
    };
    if (drafts.empty() || 2 * cuts > budget || drafts.size() > most_boxes ||
        drafts[0].log_waste == -infinity)
      break;
    // Boxes that reach the far ends are cut until they are negligible, once they are the largest
    // fault.
    const bool ends_only = is_tight || 4 * cuts > budget || 2 * drafts.size() > most_boxes;
    if (ends_only && std::any_of(drafts.begin(), drafts.end(), is_far)) {
      for (Draft& draft : drafts) draft.log_waste = is_far(draft) ? infinity : draft.log_waste;
      heap.reorder();
    } else if (is_tight) {
      break;
    }
    for (size_t left = 1 + drafts.size() / 16;
         left > 0 && !drafts.empty() && drafts[0].log_waste > -infinity; --left, ++cuts) {
      Draft whole = heap.pop();
      ++whole.cuts[whole.next_axis];
      for (const Axis& half : halves(whole.box[whole.next_axis])) {
        whole.box[whole.next_axis] = half;
        heap.push(examined(tape, whole.box, whole.cuts));
      }
    }
  }
  if (drafts.empty() || !std::isfinite(log_mass)) return std::nullopt;
  Tiling tiling{{Location(dimension), Square(dimension, 1)}, 0, {}};
  for (const Draft& draft : drafts) {
    if (draft.log_mass < log_mass + log_never_picked) continue;
    if (draft.log_mass > log_mass + log_negligible && is_remote(draft.box, support))
      return std::nullopt;
    Tiling::Tile& tile = tiling.tiles.emplace_back(Tiling::Tile{{}, draft.log_height});
    for (const Axis& axis : draft.box) tile.ramps.push_back({axis});
  }
  return tiling;
}

}  // namespace salvage
