#include <bit>
#include <nlohmann/json.hpp>
#include <numeric>

#include "core/estimator/rb_contour.hpp"
#include "core/estimator/rb_recursion.hpp"
#include "core/estimator/tile_list.hpp"
#include "core/replication/replicator.hpp"
#include "core/scheme/accept_reject.hpp"
#include "runner/io/files.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/rb_oracles.hpp"

namespace salvage::test {
namespace {

using Vector = std::vector<double>;

Vector by_contour(Vector w, size_t k) {
  w.push_back(0.5);  // the last draw, which is not conditioned
  Vector flags(w.size());
  std::fill_n(flags.begin(), k, 1);
  TileList run({w.data(), flags.data()}, w.size());
  ContourWeights contour;
  contour.prepare(run);
  Vector weights(w.size() + lane_count);
  for (size_t t = 0; t < run.tiles().size(); ++t)
    contour.weigh(run.tiles()[t], &weights[t * TileList::tile_size]);
  weights.resize(w.size() - 1);
  return weights;
}

// Empty if the method declines.
Vector by_lanes(const Vector& w, size_t k) {
  constexpr size_t lane = 5;
  Vector tile((w.size() + 1) * lane_count);
  for (size_t i = 0; i < w.size(); ++i) tile[i * lane_count + lane] = w[i];
  std::array<bool, lane_count> wanted{};
  wanted[lane] = true;
  if (!recursion_weights(tile.data(), w.size() + 1, k, wanted)[lane]) return {};
  Vector weights;
  for (size_t i = 0; i < w.size(); ++i) weights.push_back(tile[i * lane_count + lane]);
  return weights;
}

Vector by_enumeration(const Vector& w, size_t k) {
  Vector weights(w.size());
  double total = 0;
  for (unsigned flags = 0; flags < 1U << w.size(); ++flags) {
    if (static_cast<size_t>(std::popcount(flags)) != k) continue;
    double chance = 1;
    for (size_t i = 0; i < w.size(); ++i) chance *= (flags >> i & 1U) != 0 ? w[i] : 1 - w[i];
    for (size_t i = 0; i < w.size(); ++i) weights[i] += chance * (flags >> i & 1U);
    total += chance;
  }
  for (double& weight : weights) weight /= total;
  return weights;
}

double distance(const Vector& a, const Vector& b) {
  double most = a.size() == b.size() ? 0 : infinity;
  for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    if (!(std::abs(a[i] - b[i]) <= most))
      most = std::isnan(a[i] - b[i]) ? infinity : std::abs(a[i] - b[i]);
  }
  return most;
}

// Whether the count k has a chance below 1e-9, or one of its neighbours is 1,000 times as likely.
bool needs_a_tilt(const Vector& w, size_t k) {
  std::vector<long double> law(k + 2);
  law[0] = 1;
  for (const long double chance : w) {
    for (size_t j = k + 1; j > 0; --j) law[j] = chance * law[j - 1] + (1 - chance) * law[j];
    law[0] *= 1 - chance;
  }
  return law[k] <= 1e-9 || std::max(law[k + 1], k > 0 ? law[k - 1] : 0) >= 1000 * law[k];
}

// Random w of several shapes, with a count that a sampler gives for them.
std::pair<Vector, size_t> random_case(Stream& stream, size_t size) {
  const double skew = std::exp(5 * stream.uniform() - 2.5);
  const bool has_sure_ones = stream.uniform() < 0.3;
  Vector w(size);
  size_t k = 0;
  for (double& chance : w) {
    chance = std::pow(stream.uniform(), skew);
    if (has_sure_ones && stream.uniform() < 0.3) chance = std::round(chance);
    k += stream.uniform() <= chance ? 1U : 0U;
  }
  return {w, k};
}

TEST_CASE("the weights match 60-digit arithmetic on hard vectors") {
  const auto cases =
      nlohmann::json::parse(read_file(SALVAGE_TEST_DATA "/rb-weights.json", 1U << 20U));
  REQUIRE(cases.size() == 13);
  on_each_path([&] {
    size_t done = 0;
    for (const auto& hard : cases) {
      INFO(hard["id"].get<std::string>());
      const auto w = hard["w"].get<Vector>();
      CHECK(distance(by_contour(w, hard["k"]), hard["weights"].get<Vector>()) < 1e-13);
      const Vector lanes = by_lanes(w, hard["k"]);
      // The recursion leaves a count to the contour just when that needs a tilt.
      CHECK(lanes.empty() == needs_a_tilt(w, hard["k"]));
      if (!lanes.empty()) CHECK(distance(lanes, hard["weights"].get<Vector>()) < 1e-13);
      done += lanes.empty() ? 0U : 1U;
    }
    CHECK(done > 0);
  });
}

TEST_CASE("the weights match enumeration") {
  Stream stream(1, 0);
  int declined = 0;
  for (size_t trial = 0; trial < 600; ++trial) {
    const auto [w, k] = random_case(stream, trial % 13);
    const Vector exact = by_enumeration(w, k);
    CHECK(distance(by_contour(w, k), exact) < 1e-13);
    const Vector lanes = by_lanes(w, k);
    declined += lanes.size() != w.size() ? 1 : 0;
    if (!lanes.empty()) CHECK(distance(lanes, exact) < 1e-13);
  }
  CHECK(declined < 6);
}

TEST_CASE("the weights match the papers' recursion, for likely and unlikely counts") {
  Stream stream(2, 0);
  for (size_t trial = 0; trial < 80; ++trial) {
    auto [w, k] = random_case(stream, 20 + trial * 11);
    if (trial % 3 == 0 && std::count(w.begin(), w.end(), 1.0) == 0) k = 1 + k * 2 / 3;
    const Vector exact = weights_by_recursion(w, k);
    const Vector contour = by_contour(w, k);
    const Vector lanes = by_lanes(w, k);
    CHECK(distance(contour, exact) < 1e-13);
    if (trial % 3 != 0 || !lanes.empty()) CHECK(distance(lanes, exact) < 1e-13);
    on_each_path(
        [&, &w = w, k = k] { CHECK((by_contour(w, k) == contour && by_lanes(w, k) == lanes)); });
  }
}

TEST_CASE(
    "weights are in [0, 1], sum to k, rise with w, and ignore order and a factor on the odds") {
  Stream stream(3, 0);
  for (const size_t size : {2U, 7U, 40U, 300U, 1000U, 5000U, 20'000U, 300'000U}) {
    auto [w, k] = random_case(stream, size);
    const Vector weights = by_contour(w, k);
    CHECK_NEAR(static_cast<double>(std::accumulate(weights.begin(), weights.end(), 0.0L)), real(k),
               1e-13);

    std::vector<size_t> order(size);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&w = w](size_t a, size_t b) { return w[a] < w[b]; });
    Vector sorted_w, sorted_weights, scaled;
    for (const size_t i : order) {
      REQUIRE((weights[i] >= 0 && weights[i] <= 1));
      REQUIRE((sorted_weights.empty() || weights[i] >= sorted_weights.back() - 1e-15));
      sorted_w.push_back(w[i]);
      sorted_weights.push_back(weights[i]);
    }
    CHECK(distance(by_contour(sorted_w, k), sorted_weights) < 1e-13);
    for (const double chance : w) scaled.push_back(chance / (chance + 1000 * (1 - chance)));
    CHECK(distance(by_contour(scaled, k), weights) < 1e-13);
  }
}

TEST_CASE("a count that the w cannot give is refused") {
  CHECK_ERROR(by_contour({0, 0, 0.5}, 2), "cannot be accepted");
}

TEST_CASE("in a study rb is its definition, for n = 1, t = 0 and N = 1 too") {
  for (const char* proposal :
       {"cauchy(0, 1)", "cauchy(0, 9)", "normal(0, 1.0001)", "normal(0, 1)"}) {
    const auto scheme = std::make_shared<AcceptReject>(envelope_of("normal(0, 1)", proposal));
    for (const uint64_t n : {1U, 2U, 10U, 60U, 450U}) {
      const Cell cell{
          scheme, n, {{"h", formula("sin(x) + 2")}}, choose_estimators({"rb"}, scheme->provenance)};
      const Columns draws(3, 20'000);
      double expected = 0;
      for (uint64_t replication = 0; replication < 8; ++replication) {
        Carry carry;
        const size_t last =
            draw_stretch(*scheme, {cell.key(1), replication, 0, Layout::along, 20'000}, n,
                         draws.data(), carry)
                .length -
            1;
        Vector weights = weights_by_recursion(Vector(draws[1], draws[1] + last), n - 1);
        weights.push_back(1);
        for (size_t i = 0; i <= last; ++i)
          expected += weights[i] * (std::sin(draws[0][i]) + 2) / real(8 * n);
      }
      CHECK_NEAR(Replicator(cell, 1).run(0, 8).outputs[0].moments.x.mean, expected, 1e-13);
    }
  }
}

TEST_CASE("every estimator's interval covers 94% to 96% at n = 300") {
  const Outcome outcome(R"toml(target = "gamma(20.62, rate=41.24)"
    proposal = "gamma(2, rate=4)"
    n = 300
    coverage = true
    estimators = ["ar", "iar", "iar_rescaled", "mis", "snis", "rb"]
    h = ["5 + sin(9*x)"]
    [[experiment]]
    target = "student_t(3)"
    proposal = "cauchy(0, 1)"
    n = 300
    coverage = true
    estimators = ["ar", "iar", "iar_rescaled", "mis", "snis", "rb"]
    h = ["10 + (x < 0.5)"])toml",
                        30'000);
  for (const ResultRow& row : outcome.results->rows) {
    CHECK(row.score.coverage > 0.94);
    CHECK(row.score.coverage < 0.96);
  }
}

}  // namespace
}  // namespace salvage::test
