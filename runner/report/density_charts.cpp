#include "runner/report/density_charts.hpp"

#include <set>

#include "core/base/text.hpp"
#include "core/envelope/bulk.hpp"
#include "core/formula/tape.hpp"

namespace salvage {
namespace {

using Style = Series::Style;
using Curve = std::function<double(double)>;

// Where the target is worth looking at: its bulk and a margin, within `limits`.
Axis window_of(const Distribution& target, const Axis& limits, Planner& planner) {
  const Bulk bulk = bulk_of(target, 0, planner);
  Axis window{bulk.centre - 7 * bulk.spread, bulk.centre + 7 * bulk.spread, limits.integer};
  const double width = window.upper - window.lower;
  // An edge that is near belongs in the picture.
  if (window.lower < limits.lower + width / 2) window.lower = limits.lower;
  if (window.upper > limits.upper - width / 2) window.upper = limits.upper;
  if (window.integer) window = {std::floor(window.lower), std::ceil(window.upper), true};
  return window;
}

// Light tails would leave most of a histogram's bins empty.
Axis near_the_draws(const Axis& window, const PicturedDraws& sample) {
  constexpr size_t enough_draws = 100;
  constexpr double margin = 0.1;
  if (window.integer || sample.draws.size() < enough_draws) return window;
  const auto [least, most] = std::ranges::minmax(sample.draws, {}, &PicturedDraws::Draw::x);
  const double room = margin * (most.x - least.x);
  const Axis near{std::max(window.lower, least.x - room), std::min(window.upper, most.x + room)};
  return near.lower < near.upper ? near : window;
}

// On the integers it is a staircase, each step centred on its value.
std::vector<Series::Point> curve_of(const Curve& f, const Axis& window,
                                    const std::vector<double>& also = {}) {
  constexpr int steps = 240;
  const double width = window.upper - window.lower;
  std::set<double> xs(also.begin(), also.end());
  for (int k = 0; k <= steps; ++k) {
    const double x = window.lower +
                     width * std::clamp(real(k) / steps, 5e-4, 1 - 5e-4);  // an edge may be a pole
    xs.insert(window.integer ? std::round(x) : x);
  }
  std::vector<Series::Point> points;
  for (const double x : xs) {
    if (!window.range().holds(x)) continue;
    const double y = f(x);
    if (window.integer) points.push_back({x - 0.5, y});
    points.push_back({window.integer ? x + 0.5 : x, y});
  }
  return points;
}

Curve exp_along_x(Proposal::PointFunction log_value, double log_unit,
                  std::vector<double> point = {0}) {
  return [log_value = std::move(log_value), log_unit, point = std::move(point)](double x) mutable {
    point[0] = x;
    return std::exp(log_value(point) - log_unit);
  };
}

// Near a pole a curve would flatten all the rest.
void cap(Chart& chart) {
  std::vector<double> heights;
  for (const Series::Point& point : chart.series[0].points) {
    if (point.y > 0) heights.push_back(point.y);
  }
  if (heights.size() < 50 || !(std::max(heights.front(), heights.back()) >=
                               *std::max_element(heights.begin(), heights.end())))
    return;
  std::sort(heights.begin(), heights.end());
  const double top = 3 * heights[heights.size() * 97 / 100];
  for (Series& series : chart.series)
    std::erase_if(series.points, [&](const Series::Point& point) { return point.y > top; });
}

void add_dots(
    Chart& chart, const PicturedDraws& sample,
    const std::function<std::optional<Series::Point>(const PicturedDraws::Draw&)>& place) {
  std::array<Series, 2> dots{Series{"rejected", Style::dots, Ink::vermilion, {}, true},
                             Series{"accepted", Style::dots, Ink::blue}};
  size_t hidden = 0;
  for (const PicturedDraws::Draw& draw : sample.draws) {
    const std::optional<Series::Point> point = place(draw);
    if (point) dots.at(draw.accepted ? 1 : 0).points.push_back(*point);
    hidden += point ? 0U : 1U;
  }
  chart.series.insert(chart.series.end(), dots.begin(), dots.end());
  chart.caption =
      counted(sample.draws.size(), "proposal") +
      (hidden > 0 ? fmt::format(", of which {} lie outside the picture.", hidden) : ".");
}

}  // namespace

void PicturedDraws::add(const double* const* z, size_t dimension, const double* w,
                        const double* accepted, size_t count, size_t limit) {
  for (size_t j = 0; j < count && draws.size() < limit; ++j)
    draws.push_back({z[0][j], dimension > 1 ? z[1][j] : 0, w[j], accepted[j] != 0});
}

Chart envelope_chart(const Envelope& envelope, const PicturedDraws& sample, bool is_intensity,
                     Planner& planner) {
  const Distribution& target = envelope.target;
  const Axis window =
      is_intensity ? target.support[0] : window_of(target, envelope.proposal->support[0], planner);
  const double log_unit = is_intensity                  ? 0
                          : std::isnan(target.log_mass) ? envelope.log_bound
                                                        : target.log_mass;
  const Curve height = exp_along_x(envelope.proposal->log_density(), log_unit - envelope.log_bound);
  const std::vector<double>& peak = envelope.bound.supremum.at;
  Chart chart{"envelope",
              is_intensity ? "The intensity under its bound" : "The target under its envelope",
              {target.coordinates()[0], false, window.integer},
              {is_intensity     ? "intensity"
               : window.integer ? "mass"
                                : "density"}};
  chart.series = {
      {is_intensity ? "bound" : "M g", Style::dashed, Ink::black, curve_of(height, window, peak)},
      {is_intensity ? "intensity" : "f", Style::area, Ink::blue,
       curve_of(exp_along_x(at_points(target.density.expr()), log_unit), window, peak)}};
  // Given its flag, a draw's uniform is uniform below w, or above it.
  Stream stream(0, 0);
  add_dots(chart, sample, [&](const PicturedDraws::Draw& draw) -> std::optional<Series::Point> {
    if (!window.range().holds(draw.x)) return std::nullopt;
    const double u =
        draw.accepted ? draw.w * stream.uniform() : draw.w + (1 - draw.w) * stream.uniform();
    return Series::Point{draw.x + (window.integer ? 0.9 * (stream.uniform() - 0.5) : 0),
                         u * height(draw.x)};
  });
  cap(chart);
  return chart;
}

Chart plane_chart(const PicturedDraws& sample, const std::vector<std::string>& coordinates) {
  Chart chart{"points", "Accepted and rejected proposals", {coordinates[0]}, {coordinates[1]}};
  const auto window = [&](double PicturedDraws::Draw::*coordinate) {
    std::vector<double> values{0};
    for (const PicturedDraws::Draw& draw : sample.draws) values.push_back(draw.*coordinate);
    std::sort(values.begin() + 1, values.end());
    const double low = values[std::min(1 + values.size() / 10, values.size() - 1)];
    const double high = values[values.size() * 9 / 10];
    return high > low ? Interval{low - (high - low), high + (high - low)} : Interval{};
  };
  const Interval xs = window(&PicturedDraws::Draw::x);
  const Interval ys = window(&PicturedDraws::Draw::y);
  add_dots(chart, sample, [&](const PicturedDraws::Draw& draw) {
    return xs.holds(draw.x) && ys.holds(draw.y) ? std::optional(Series::Point{draw.x, draw.y})
                                                : std::nullopt;
  });
  return chart;
}

Chart histogram_chart(const Distribution& target, const PicturedDraws& sample, Planner& planner) {
  const Axis window = near_the_draws(window_of(target, target.support[0], planner), sample);
  const double total = real(std::count_if(sample.draws.begin(), sample.draws.end(),
                                          [](const auto& draw) { return draw.accepted; }));
  const double start = window.lower - (window.integer ? 0.5 : 0);
  const double span = window.upper - window.lower + (window.integer ? 1 : 0);
  double width = span / std::clamp(std::round(2.5 * std::cbrt(total)), 8.0, 80.0);
  if (window.integer) width = std::ceil(span / 80);
  std::vector<double> counts(static_cast<size_t>(std::ceil(span / width - 1e-9)));
  double inside = 0;
  for (const PicturedDraws::Draw& draw : sample.draws) {
    if (!draw.accepted || !window.range().holds(draw.x)) continue;
    ++counts[std::min(static_cast<size_t>((draw.x - start) / width), counts.size() - 1)];
    ++inside;
  }
  Series bars{"accepted draws", Style::area, Ink::blue};
  for (size_t k = 0; k < 2 * counts.size(); ++k)
    bars.points.push_back({start + width * real((k + 1) / 2), counts[k / 2] / total / width});
  Chart chart{"histogram",
              "Accepted draws against the target",
              {target.coordinates()[0], false, window.integer},
              {window.integer ? "mass" : "density"}};
  chart.series = {
      {"f", Style::curve, Ink::black,
       curve_of(exp_along_x(at_points(target.density.expr()), target.log_mass), window)},
      bars};
  chart.caption = fmt::format(
      "{:.0f} draws{}.", total,
      inside < total ? fmt::format(", of which {:.0f} lie outside the picture", total - inside)
                     : "");
  cap(chart);
  return chart;
}

Chart ratio_chart(const FoundEnvelope& envelope, Planner& planner) {
  const Distribution& target = envelope.target;
  const Supremum& supremum = envelope.bound.supremum;
  const bool exists = envelope.bound.exists();
  const double log_bound = envelope.bound.log_bound();
  Axis window = window_of(target, target.support[0], planner);
  std::vector<double> point;
  for (size_t i = 0; i < target.dimension(); ++i) {
    point.push_back(i < supremum.at.size() && std::isfinite(supremum.at[i])
                        ? supremum.at[i]
                        : bulk_of(target, i, planner).centre);
  }
  const double margin = (window.upper - window.lower) / 10;
  window = intersection({{std::min(window.lower, point[0] - margin),
                          std::max(window.upper, point[0] + margin), window.integer}},
                        {target.support[0]})[0];

  // In units of M where a double, or an axis, could not hold it.
  const double log_unit = exists && std::abs(log_bound) > 10      ? log_bound
                          : exists || std::isnan(target.log_mass) ? 0
                                                                  : target.log_mass;
  const Curve ratio = exp_along_x(envelope.proposal->log_ratio_at(target), log_unit, point);
  const std::string label = log_unit == 0 ? "f/g" : exists ? "f/(M g)" : "f/g, with f normalised";
  Chart chart{"ratio",
              exists ? "The ratio f/g and its supremum M = " + from_log(log_bound)
                     : "The ratio f/g, which has no bound",
              {target.coordinates()[0] + (target.dimension() == 1 ? "" : ", through the maximum"),
               false, window.integer},
              {label, !exists}};
  chart.series = {
      {label, exists ? Style::area : Style::curve, Ink::blue, curve_of(ratio, window, {point[0]})}};
  if (!exists) return chart;
  const double top = std::exp(log_bound - log_unit);
  chart.series.push_back(
      {"supremum", Style::dashed, Ink::black, {{window.lower, top}, {window.upper, top}}});
  if (!supremum.at.empty())
    chart.series.push_back(
        {"where it is reached", Style::markers, Ink::vermilion, {{supremum.at[0], top}}});
  return chart;
}

}  // namespace salvage
