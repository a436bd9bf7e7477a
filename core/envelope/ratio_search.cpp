// A point's depth is minus the log of the share of either law's mass that lies so far out, or so
// near a limit. f/g is searched down to two depths. If the deeper finds much more, there is no
// bound.
#include "core/envelope/ratio_search.hpp"

#include <numeric>

#include "core/base/log_total.hpp"
#include "core/base/text.hpp"
#include "core/fit/climb.hpp"
#include "core/fit/fitted_mixture.hpp"

namespace salvage {
namespace {

// Shares of about 1e-8, and of 1e-15, below which no uniform reaches.
constexpr double shallow = 18, deep = 34;

// A ratio that tends to a limit has less than this left to gain, in logs, beyond the first depth.
constexpr double most_late_gain = 0.1;

// So many draws are moved outwards, in steps of this factor, as far as the last.
constexpr size_t stretched_draws = 64;
constexpr double stretch_step = 1.4, furthest_stretch = 1e16;

constexpr size_t climbs = 12;
constexpr double climb_level = 0.01;

// Climbs start at least so many spreads apart.
constexpr double least_separation = 0.3;

class RatioSearch {
 public:
  explicit RatioSearch(const KnownPair& pair)
      : pair_(pair),
        dimension_(pair.support.size()),
        shared_(intersection(pair.limits, pair.support)) {
    const size_t count = pair.draws.size() / dimension_;
    for (size_t i = 0; i < dimension_; ++i) {
      std::vector<double> sorted;
      for (size_t j = 0; j < count; ++j) sorted.push_back(pair.draws[j * dimension_ + i]);
      std::sort(sorted.begin(), sorted.end());
      centre_.push_back(sorted[count / 2]);
      spreads_.push_back(
          std::max((sorted[count * 3 / 4] - sorted[count / 4]) / 2,
                   pair.support[i].integer ? 1 : std::numeric_limits<double>::min()));
    }
  }

  // Some draws, ever further out, and on both sides of each limit.
  [[nodiscard]] Points probes() const {
    Points points;
    for (size_t j = 0; j < std::min(stretched_draws, pair_.draws.size() / dimension_); ++j) {
      const std::span<const double> drawn = point_of(pair_.draws, j, dimension_);
      const Location draw(drawn.begin(), drawn.end());
      const double first = std::pow(stretch_step, real(j + 1) / stretched_draws);
      for (double factor = first; factor < furthest_stretch; factor *= stretch_step)
        append(points, shifted(centre_, shifted(draw, centre_, -1), factor));
      for (size_t i = 0; i < dimension_; ++i) {
        for (const double edge : {shared_[i].lower, shared_[i].upper}) {
          for (double depth = first - 1; depth < deep && std::isfinite(edge); depth += 4) {
            append(points, draw);
            points[points.size() - dimension_ + i] =
                edge + (j % 2 == 0 ? spreads_[i] : -spreads_[i]) * std::exp(-depth);
          }
        }
      }
    }
    for (size_t k = 0; k < points.size(); ++k) {
      if (pair_.support[k % dimension_].integer) points[k] = std::round(points[k]);
    }
    return points;
  }

  // The highest values among the draws stand for those of the bulk.
  std::vector<double> weigh_draws() {
    const std::vector<double> f = pair_.log_target.at(pair_.draws);
    const std::vector<double> g = pair_.log_proposal.at(pair_.draws);
    for (size_t j = 0; j < f.size(); ++j) {
      if (std::isnan(f[j]))
        throw invalid(
            "the target is not a number at " + point_text(point_of(pair_.draws, j, dimension_)),
            "correct it, or exclude that point with lower= and upper=");
      top_target_ = std::max(top_target_, f[j]);
      top_proposal_ = std::max(top_proposal_, g[j]);
    }
    return shifted(f, g, -1);
  }

  // The highest f/g down to this depth, from the best of these points.
  [[nodiscard]] Supremum highest(const Points& points, double depth) const {
    const Surface surface{dimension_, 0, [&](const Points& at) { return ratios(at, depth); }};
    const std::vector<double> values = surface.at(points);
    std::vector<size_t> order(values.size());
    std::iota(order.begin(), order.end(), size_t{0});
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t a, size_t b) { return values[a] > values[b]; });
    Supremum best;
    std::vector<Location> tried;
    for (const size_t j : order) {
      if (tried.size() == climbs || values[j] == -infinity) break;
      const Location start(&points[j * dimension_], &points[j * dimension_] + dimension_);
      if (std::any_of(tried.begin(), tried.end(), [&](const Location& other) {
            return distance(start, other) < least_separation;
          }))
        continue;
      tried.push_back(start);
      const Summit summit = climb(start, values[j], surface);
      if (summit.value > best.seen) best = {.seen = summit.value, .at = summit.shape.centre};
    }
    return best;
  }

  // A point of these at which the target has mass, and the proposal none.
  [[nodiscard]] std::optional<Bound> uncovered(const Points& points) const {
    const std::vector<double> g = pair_.log_proposal.at(points);
    Points missed;
    for (size_t j = 0; j < g.size(); ++j) {
      if (g[j] == -infinity) append(missed, point_of(points, j, dimension_));
    }
    const std::vector<double> f = pair_.log_target.at(missed);
    for (size_t j = 0; j < f.size(); ++j) {
      const std::span<const double> point = point_of(missed, j, dimension_);
      if (!std::isfinite(f[j]) || depth_of(point, top_target_ - f[j]) > shallow) continue;
      return Bound{Bound::Status::support_mismatch,
                   "the target has mass where the proposal has none, as at " + point_text(point)};
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_beside_a_limit(std::span<const double> point) const {
    return depth_beside_limits(point) > shallow;
  }

 private:
  [[nodiscard]] double distance(std::span<const double> a, std::span<const double> b) const {
    double squares = 0;
    for (size_t i = 0; i < dimension_; ++i) squares += square((a[i] - b[i]) / spreads_[i]);
    return std::sqrt(squares);
  }

  [[nodiscard]] double depth_beside_limits(std::span<const double> point) const {
    double depth = -infinity;
    for (size_t i = 0; i < dimension_; ++i) {
      const double gap =
          std::min(std::abs(point[i] - shared_[i].lower), std::abs(shared_[i].upper - point[i]));
      if (!shared_[i].integer) depth = std::max(depth, std::log(spreads_[i] / gap));
    }
    return depth;
  }

  // Where a log density is so far below its top.
  [[nodiscard]] double depth_of(std::span<const double> point, double fall) const {
    const double far = distance(point, centre_);
    if (!(far < furthest_stretch)) return infinity;
    return std::max(fall - real(dimension_) * std::log1p(far), depth_beside_limits(point));
  }

  [[nodiscard]] std::vector<double> ratios(const Points& points, double depth) const {
    std::vector<double> values = pair_.log_target.at(points);
    const std::vector<double> g = pair_.log_proposal.at(points);
    for (size_t j = 0; j < values.size(); ++j) {
      const double fall = std::min(top_target_ - values[j], top_proposal_ - g[j]);
      values[j] -= g[j];
      if (!std::isfinite(values[j]) || depth_of(point_of(points, j, dimension_), fall) > depth)
        values[j] = -infinity;
    }
    return values;
  }

  [[nodiscard]] Summit climb(const Location& start, double value, const Surface& surface) const {
    Ellipsoid shape{start, Square(dimension_)};
    for (size_t i = 0; i < dimension_; ++i) {
      if (pair_.support[i].integer) return {shape, value};
      shape.axes(i, i) = spreads_[i] * least_separation;
    }
    return Climb{.level = climb_level}.from(shape, surface);
  }

  const KnownPair& pair_;
  size_t dimension_;
  Box shared_;
  Location centre_, spreads_;  // the medians of the draws, and half their interquartile ranges
  double top_target_ = -infinity, top_proposal_ = -infinity;
};

}  // namespace

Bound searched_bound(double log_bound, const Location& peak) {
  return {.message =
              "the bound was searched for, not proved: it is a little above the largest f/g that "
              "climbs from many points found, and rests on the check of every draw",
          .supremum = {.seen = log_bound - FittedMixture::margin, .upper = log_bound, .at = peak}};
}

SearchedRatio search_for_bound(const KnownPair& pair) {
  RatioSearch search(pair);
  const std::vector<double> drawn = search.weigh_draws();
  Points points = search.probes();
  for (const Location& start : pair.starts) append(points, start);
  if (std::optional<Bound> mismatch = search.uncovered(points)) return {std::move(*mismatch)};
  append(points, pair.draws);
  const Supremum near = search.highest(points, shallow);
  if (near.at.empty())
    return {{Bound::Status::support_mismatch, "the target is 0 wherever the proposal draws"}};
  append(points, near.at);
  Supremum far = search.highest(points, deep);
  if (far.seen > near.seen + most_late_gain) {
    return {{Bound::Status::unbounded,
             fmt::format("no bound exists: {}, and is still rising at {}",
                         search.is_beside_a_limit(far.at)
                             ? "f/g has a pole"
                             : "the proposal's tail is too light, so f/g grows",
                         point_text(far.at))}};
  }
  return {searched_bound(far.seen + FittedMixture::margin, far.at),
          log_total_of(drawn) - std::log(real(drawn.size()))};
}

std::optional<Bound> find_uncovered(const KnownPair& pair) {
  RatioSearch search(pair);
  search.weigh_draws();
  return search.uncovered(search.probes());
}

}  // namespace salvage
