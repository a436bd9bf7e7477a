#include "core/envelope/precision.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/density/rounding.hpp"
#include "core/formula/program.hpp"
#include "core/formula/stable.hpp"
#include "core/search/peak_search.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;

// A pilot draw is typical of the target if its w is this share of the largest. The median of so
// many of them gives the rounding.
constexpr double typical_w = 0.1;
constexpr size_t rounding_points = 7;

// With fewer doubles across the typical draws, one step is over a thousandth of a standard
// deviation.
constexpr double enough_doubles = 4000;

// The pilot for blurs sees a share of 1e-5 two or three times. A bias of that share of the mean of
// |h| takes 1e10 draws to see.
constexpr double blur_draws = 0x1p18, harmful_share = 1e-5;

// An h that is infinite at the edge is compared over this ratio of distances from it.
constexpr double comparison_ratio = 1024;

std::vector<Point> typical_draws(const Envelope& envelope, Planner& planner) {
  std::vector<Point> points;
  envelope.for_pilot_draws(planner, [&](double* const* columns, const double* w) {
    const double top = *std::max_element(w, w + batch_size);
    for (size_t j = 0; j < batch_size; ++j) {
      if (!(w[j] > typical_w * top)) continue;
      Point& point = points.emplace_back();
      for (size_t i = 0; i < envelope.columns + (envelope.proposal->has_column_for_w ? 1 : 0); ++i)
        point.push_back(columns[i][j]);
    }
    return false;
  });
  return points;
}

std::string of_rounding(const Envelope& envelope, std::vector<Point> points, Planner& planner) {
  points.resize(std::min(points.size(), rounding_points));
  if (points.empty() && !envelope.proposal->is_built) points.push_back(envelope.bound.supremum.at);
  if (points.empty()) return "";
  const Distribution& target = envelope.target;
  const bool has_twin = target.careful && target.careful->is_only_quicker;
  Tape tape(log_ratio(envelope.proposal->ratio(has_twin ? carefully(target) : target),
                      envelope.sampler->reach),
            &planner);
  std::vector<std::pair<double, Point>> errors;
  for (const Point& point : points) errors.emplace_back(kernel_rounding(tape, point), point);
  std::sort(errors.begin(), errors.end());
  const auto& [error, point] = errors[(errors.size() - 1) / 2];
  return rounding_warning(error, std::span(point).first(target.dimension()), target.variables);
}

std::string name_of_axis(const Envelope& envelope, size_t axis) {
  return envelope.target.coordinates()[axis];
}

std::string of_coarseness(const Envelope& envelope, const std::vector<Point>& points) {
  for (size_t i = 0; i < envelope.target.dimension() && points.size() >= rounding_points; ++i) {
    const auto [least, most] = std::minmax_element(
        points.begin(), points.end(), [&](const Point& a, const Point& b) { return a[i] < b[i]; });
    const double x = (*most)[i];
    const double spacing = std::abs(x) - std::nextafter(std::abs(x), 0.0);
    const double span = x - (*least)[i];
    if (span >= enough_doubles * spacing || (envelope.target.support[i].integer && spacing <= 1))
      continue;
    return fmt::format(
        "near {} = {:.6g} doubles are {:.2g} apart, and the draws span only {:.2g}, so they are "
        "coarsely rounded; measure it from there",
        name_of_axis(envelope, i), x, spacing, span);
  }
  return "";
}

// How much h changes within a blur, as a formula of a point that lies in it.
Expr change_within(const Blur& blur, const Expr& h, size_t dimension) {
  const auto h_at = [&](double x) {
    std::vector<Expr> point;
    for (size_t i = 0; i < dimension; ++i)
      point.push_back(i == blur.axis ? Expr(x) : Expr::variable(i));
    return substitute(h, point);
  };
  const double further = std::isinf(blur.edge)
                             ? blur.limit / comparison_ratio
                             : blur.edge + (blur.limit - blur.edge) * comparison_ratio;
  const Expr to_edge = abs_of(h_at(blur.edge) - h_at(blur.limit));
  return select(less(to_edge, infinity), to_edge, abs_of(h_at(blur.limit) - h_at(further)));
}

struct Blurred {
  double share, bias;  // of the mass, and as a share of the mean of |h|
};

Blurred measure(const Envelope& envelope, const Blur& blur, const Expr& h, Planner& planner) {
  const Program program({abs_of(h), change_within(blur, h, envelope.target.dimension())});
  const Scratch values(2);
  const double most_draws = std::min(blur_draws, work::pilot_run / envelope.work_each);
  double draws = 0;
  double mass = 0;
  double size = 0;
  Blurred sums{0, 0};
  envelope.for_pilot_draws(planner, [&](double* const* columns, const double* w) {
    program.run(columns, values.data(), batch_size);
    for (size_t j = 0; j < batch_size; ++j) {
      if (w[j] == 0) continue;
      mass += w[j];
      size += w[j] * values[0][j];
      if (!blur.holds(columns[blur.axis][j])) continue;
      sums.share += w[j];
      sums.bias += w[j] * values[1][j];
    }
    return (draws += batch_size) < most_draws;
  });
  return {sums.share / mass, sums.bias > 0 ? std::fmin(sums.bias / size, 1) : 0};
}

}  // namespace

std::vector<std::string> precision_warnings(const Envelope& envelope, Planner& planner) {
  const std::vector<Point> points = typical_draws(envelope, planner);
  std::vector<std::string> warnings{of_rounding(envelope, points, planner),
                                    of_coarseness(envelope, points)};
  std::erase(warnings, "");
  return warnings;
}

std::string blur_warning(const Envelope& envelope, const std::optional<Expr>& h, Planner& planner) {
  std::vector<std::string> places;
  for (const Blur& blur : envelope.proposal->blurs) {
    const Blurred found = measure(envelope, blur, h ? safeguarded(*h) : 0, planner);
    if (!((h && !envelope.w_is_rounded ? found.bias : found.share) > harmful_share)) continue;
    const std::string name = name_of_axis(envelope, blur.axis);
    places.push_back(fmt::format(
        "{:.2g}% of the target's mass lies {}", 100 * found.share,
        std::isinf(blur.edge) ? fmt::format("beyond {} = {:.2g}", name, blur.limit)
                              : fmt::format("within {:.2g} of {} = {:.6g}",
                                            std::abs(blur.limit - blur.edge), name, blur.edge)));
  }
  if (places.empty()) return "";
  return fmt::format(
      "{}, where doubles cannot place a draw, {}; draw the logarithm of the distance instead",
      join(places, ", and "),
      envelope.w_is_rounded ? "and this proposal cannot give w there"
      : h                   ? "and the mean of this h depends on it"
                            : "so those draws are tied");
}

std::string rounding_at_mode(const Distribution& target, Planner& planner) {
  constexpr double tolerance = 1, work = 2e4;  // a point of the bulk will do
  PeakSearch search(target.density.expr(), planner);
  search.prove(target.support, tolerance, work);
  if (!search.has_peak()) return "";
  Tape tape(target.density.expr(), &planner);
  return rounding_warning(kernel_rounding(tape, search.best_at), search.best_at, target.variables);
}

}  // namespace salvage
