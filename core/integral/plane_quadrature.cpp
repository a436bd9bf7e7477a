#include "core/integral/plane_quadrature.hpp"

#include <queue>
#include <set>

#include "core/search/cells.hpp"

namespace salvage {
namespace {

constexpr double tolerance = 1e-9;

// Cuts along the first axis, dense where the mass is: the rule for the outer integral sees only its
// nodes. They come from repeatedly halving the box that may hide the most.
std::vector<double> outer_cuts(Tape& log_size, const Box& support) {
  struct Patch {
    Box box;
    double log_mass_bound;
    size_t cut_axis;
    bool tame;
    bool operator<(const Patch& other) const { return log_mass_bound < other.log_mass_bound; }
  };
  double log_seen = -infinity;
  const auto examine = [&](const Box& box, size_t last_axis) {
    const Tape::Survey survey = log_size.survey(box);
    double log_area = 0;
    std::array<double, 2> change{};
    for (size_t i = 0; i < 2; ++i) {
      const double width = box[i].upper - box[i].lower;
      log_area += std::log(width + (box[i].integer ? 1 : 0));
      change.at(i) = is_atom(box[i]) ? -1 : survey.slopes[i].magnitude() * width;
    }
    log_seen = std::max(log_seen, log_area + std::max(survey.range.lo, -1e300));
    const size_t axis = change[0] == change[1] ? 1 - last_axis : change[0] > change[1] ? 0 : 1;
    return Patch{box, survey.range.hi + log_area, axis, change.at(axis) <= 16};
  };
  std::priority_queue<Patch> patches;
  Box whole = within_limits(support);
  if (!whole[1].integer) {  // a pole along an edge would make every bound infinite
    const double inset = 1e-9 * std::min(1.0, whole[1].upper - whole[1].lower);
    whole[1] = {whole[1].lower + inset, whole[1].upper - inset};
  }
  patches.push(examine(whole, 1));
  std::set<double> cuts;
  for (size_t budget = box_budget(1e5, log_size.size()); !patches.empty(); patches.pop()) {
    Patch patch = patches.top();
    if (patch.log_mass_bound < log_seen - 30 || patch.log_mass_bound == -infinity) break;
    while (!patch.tame && budget > 0) {
      --budget;
      patches.pop();
      for (const Axis& half : halves(patch.box[patch.cut_axis])) {
        Box box = patch.box;
        box[patch.cut_axis] = half;
        patches.push(examine(box, patch.cut_axis));
      }
      patch = patches.top();
      if (patch.log_mass_bound < log_seen - 30) patch.tame = true;
    }
    cuts.insert({patch.box[0].lower, patch.box[0].upper});
  }
  // Keep a cut unless the next is near it, on the scale of the gaps around them.
  std::vector<double> all(cuts.begin(), cuts.end());
  const size_t stride = divide_up(all.size(), 24);
  std::vector<double> kept;
  for (size_t i = 0; i < all.size(); ++i) {
    const bool inner = i > 0 && i + 1 < all.size();
    const double ratio = inner ? (all[i + 1] - all[i]) / (all[i] - kept.back()) : 0;
    if (i % stride == 0 || !inner || ratio > 16 ||
        (all[i] - kept.back()) > 16 * (all[i] - all[i - 1] + all[i + 1] - all[i])) {
      kept.push_back(all[i]);
    }
  }
  return kept;
}

struct Panel {
  Axis axis;
  Integral integral;
  [[nodiscard]] double log_error() const { return integral.log_scale + std::log(integral.error); }
};

Integral over_panels(const std::function<Integral(double)>& inner, const std::vector<double>& cuts,
                     size_t budget) {
  std::vector<Panel> panels;
  const auto add = [&](const Axis& axis) { panels.push_back({axis, kronrod(inner, axis)}); };
  for (size_t i = 1; i < cuts.size(); ++i) add({cuts[i - 1], cuts[i]});
  while (true) {
    Integral total;
    for (const Panel& panel : panels) total.add(panel.integral);
    if (total.diverges_at || !(total.error > 30 * tolerance * total.size) || budget-- == 0)
      return total;
    const auto worst = std::max_element(
        panels.begin(), panels.end(),
        [](const Panel& a, const Panel& b) { return a.log_error() < b.log_error(); });
    const Axis axis = worst->axis;
    if (is_atom(axis)) return total;
    panels.erase(worst);
    for (const Axis& half : halves(axis)) add(half);
  }
}

}  // namespace

Integral integrate(const LogForm& density, const Expr& h, const Box& support, Planner& planner) {
  Integral not_known{.log_scale = 0, .value = unknown, .error = unknown};
  if (support.size() > 2) return not_known;
  LineIntegrator line(density, h, support, planner);
  if (support.size() == 1) return line.integrate(support, 0);
  if (line.log_size().size() > 400) return not_known;  // it would take minutes

  const auto inner = [&](double x) { return line.integrate({{x, x}, support[1]}, 1, tolerance); };
  const std::vector<double> cuts = outer_cuts(line.log_size(), support);
  if (cuts.empty()) return {};
  if (support[0].integer) {
    if (cuts.back() - cuts.front() > 2000) return not_known;
    Integral total;
    for (int k = 0; k <= cuts.back() - cuts.front(); ++k) total.add(inner(cuts.front() + k));
    return total;
  }
  Integral total = over_panels(inner, cuts, 60);
  for (const double end : {cuts.front(), cuts.back()}) {
    // Mass that is still there at the limit of the search goes on for ever.
    if (std::abs(end) == far_limit &&
        inner(end).log_size() + std::log(far_limit) > total.log_size() - 12) {
      total.diverges_at = end * infinity;
    }
  }
  return total;
}

}  // namespace salvage
