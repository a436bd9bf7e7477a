#include "core/fit/t_mixture.hpp"

#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <numeric>

#include "core/fit/t_sampler.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

Ellipsoid skewed(size_t dimension, double shift) {
  Ellipsoid shape{Location(dimension, shift), Square(dimension)};
  for (size_t i = 0; i < dimension; ++i) {
    for (size_t k = 0; k <= i; ++k)
      shape.axes(i, k) = k == i ? 1 + real(i) : std::sin(real(3 * i + k));
  }
  return shape;
}

std::vector<Location> draws_of(const PointSampler& sampler, size_t count) {
  const size_t dimension = sampler.reach.size();
  const Columns columns(dimension + 2, batch_size);
  std::vector<Location> points;
  for (size_t start = 0; start < count; start += batch_size) {
    const Positions at = Positions{.key = 5, .count = count}.batch_from(start);
    fill_uniforms(at, 0, columns[dimension], columns[dimension + 1]);
    sampler.draw(at, 1, columns[dimension], columns.data());
    for (size_t j = 0; j < at.count; ++j) {
      Location& point = points.emplace_back();
      for (size_t i = 0; i < dimension; ++i) point.push_back(columns[i][j]);
    }
  }
  return points;
}

// How far the values are from following a law, over its twentieths.
template <class Law>
double misfit(const std::vector<double>& values, const Law& law) {
  constexpr size_t bins = 20;
  std::vector<double> edges;
  for (size_t k = 1; k < bins; ++k) edges.push_back(quantile(law, real(k) / bins));
  std::vector<double> counts(bins);
  for (const double x : values)
    counts[static_cast<size_t>(std::ranges::lower_bound(edges, x) - edges.begin())] += 1;
  return chi_square_excess(counts, std::vector(bins, 1.0 / bins));
}

TEST_CASE("a t has Student's law in every direction, and Fisher's in its radius") {
  for (const size_t dimension : {1U, 2U, 3U, 7U, 20U}) {
    for (const double df : {2, 6}) {
      INFO(dimension, " dimensions, df ", df);
      const Ellipsoid shape = skewed(dimension, -3);
      std::vector<double> radii, lasts, diagonals;
      for (const Location& x : draws_of(*t_mixture_sampler({{1, df, shape}}), 20'000)) {
        const Location u = shape.coordinates_of(x);
        radii.push_back(square(length_of(u)) / real(dimension));
        lasts.push_back(u.back());
        diagonals.push_back(std::accumulate(u.begin(), u.end(), 0.0) / std::sqrt(real(dimension)));
      }
      CHECK(misfit(radii, boost::math::fisher_f(real(dimension), df)) < 5);
      CHECK(misfit(lasts, boost::math::students_t(df)) < 5);
      CHECK(misfit(diagonals, boost::math::students_t(df)) < 5);
    }
  }
}

TEST_CASE("its series give what the C library does, with the same bits on every path") {
  const SamplerPtr sampler = t_mixture_sampler({{1, 2, {{0, 0}, Square(2, 1)}}});
  const std::vector<Location> points = draws_of(*sampler, 3001);
  for (size_t j = 0; j < points.size(); ++j) {
    Stream stream = Positions{.key = 5}.stream(j, 1);
    const double sum = 2 / stream.uniform();
    const double angle = 2 * pi * (stream.uniform() - 0.5);
    REQUIRE(near(2 + square(length_of(points[j])), sum, 2e-14));
    REQUIRE(near(std::atan2(points[j][1], points[j][0]), angle, 1e-14, 1));
    REQUIRE(sampler->reach[0].range().holds(points[j][0]));
  }
  on_each_path([&] { CHECK((draws_of(*sampler, 3001) == points)); });
}

TEST_CASE("each part is drawn as often as its weight says, with its own tails") {
  const Square unit(1, 1);
  std::array<std::vector<double>, 2> sides;
  for (const Location& x :
       draws_of(*t_mixture_sampler({{1, 2, {{-1e6}, unit}}, {3, 6, {{1e6}, unit}}}), 40'000))
    sides[x[0] > 0 ? 1 : 0].push_back(x[0] - std::copysign(1e6, x[0]));
  CHECK(std::abs(real(sides[0].size()) - 10'000) < 5 * std::sqrt(40'000 * 0.25 * 0.75));
  CHECK(misfit(sides[0], boost::math::students_t(2)) < 5);
  CHECK(misfit(sides[1], boost::math::students_t(6)) < 5);
}

double log_density_by_hand(const TMixture& mixture, const Location& x) {
  const auto half = static_cast<long double>(x.size()) / 2;
  long double sum = 0;
  for (size_t k = 0; k < mixture.parts.size(); ++k) {
    const auto& [weight, shape] = mixture.parts[k];
    const long double df = k == 0 ? 2 : 6;
    const long double distance = shape.distance(x);
    sum += weight * std::exp(-shape.log_volume()) * std::tgamma(df / 2 + half) /
           std::tgamma(df / 2) / std::pow(df * pi, half) *
           std::pow(1 + distance * distance / df, -df / 2 - half);
  }
  return static_cast<double>(std::log(sum));
}

TEST_CASE("a mixture's density is its closed form, also far out and in a frame") {
  Stream stream(1, 0);
  for (const size_t dimension : {1U, 2U, 3U, 4U, 9U}) {
    CAPTURE(dimension);
    const TMixture mixture({{0.7, skewed(dimension, 1)}, {0.3, skewed(dimension, -2)}});
    const Ellipsoid frame = skewed(dimension, 5);
    Points points;
    for (size_t k = 0; k < 301 * dimension; ++k)
      points.push_back((stream.uniform() - 0.5) * (k < 290 * dimension ? 20 : 1e100));
    const std::vector<double> logs = mixture.log_densities(points);
    const std::vector<double> placed =
        mixture.placed_by(frame).log_densities(frame.at_each(points));
    for (size_t j = 0; j < logs.size(); ++j) {
      const double expected =
          log_density_by_hand(mixture, location_of(point_of(points, j, dimension)));
      REQUIRE(near(logs[j], expected, 1e-13, 1));
      REQUIRE(near(placed[j], expected - frame.log_volume(), 1e-13, 1));
    }
    on_each_path([&] { CHECK((mixture.log_densities(points) == logs)); });
  }
}

TEST_CASE("capped logs become weights") {
  std::vector<double> logs{0, std::log(0.5), 7, infinity, -infinity, unknown, -1e5};
  normalise_capped(logs, 0);
  const std::vector<double> expected{2.0 / 7, 1.0 / 7, 2.0 / 7, 2.0 / 7, 0, 0, 0};
  REQUIRE(logs.size() == expected.size());
  for (size_t j = 0; j < logs.size(); ++j) CHECK_NEAR(logs[j], expected[j], 1e-15);
}

}  // namespace
}  // namespace salvage::test
