#include "core/stats/score.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

struct Sample {
  explicit Sample(double offset) {
    Stream stream(3, 0);
    for (size_t j = 0; j < count + lane_count; ++j) {
      const double shared = -std::log(stream.uniform());
      x.push_back(offset + shared);
      y.push_back(offset + 2 * shared + stream.uniform());
    }
  }

  // In pieces of uneven sizes.
  [[nodiscard]] PairedMoments merged() const {
    PairedMoments total;
    for (size_t at = 0, size = 1; at < count; at += size, size = size * 3 % 257) {
      total += PairedMoments::of(&x[at], &y[at], moments_of(&y[at], std::min(size, count - at)));
    }
    return total;
  }

  [[nodiscard]] double two_pass(int p, int q) const {
    long double x_mean = 0, y_mean = 0, sum = 0;
    for (size_t j = 0; j < count; ++j) x_mean += (x[j] - x[0]) / static_cast<long double>(count);
    for (size_t j = 0; j < count; ++j) y_mean += (y[j] - y[0]) / static_cast<long double>(count);
    for (size_t j = 0; j < count; ++j)
      sum += std::pow(x[j] - x[0] - x_mean, p) * std::pow(y[j] - y[0] - y_mean, q);
    return static_cast<double>(sum);
  }

  static constexpr size_t count = 20'011;
  std::vector<double> x, y;
};

TEST_CASE("merged moments match a two-pass sum, with a mean of 1e9 too") {
  for (const double offset : {0.0, 1e9}) {
    const Sample sample(offset);
    const PairedMoments m = sample.merged();
    // A mean near 1e9 is itself rounded by 1e-7; the textbook formula would keep no digit at all.
    const double tolerance = offset == 0 ? 1e-13 : 1e-6;
    CHECK(m.x.count == Sample::count);
    CHECK_NEAR(m.x.m2, sample.two_pass(2, 0), tolerance);
    CHECK_NEAR(m.x.m3, sample.two_pass(3, 0), tolerance);
    CHECK_NEAR(m.x.m4, sample.two_pass(4, 0), tolerance);
    CHECK_NEAR(m.y.m4, sample.two_pass(0, 4), tolerance);
    CHECK_NEAR(m.xy, sample.two_pass(1, 1), tolerance);
    CHECK_NEAR(m.xxy, sample.two_pass(2, 1), tolerance);
    CHECK_NEAR(m.xyy, sample.two_pass(1, 2), tolerance);
    CHECK_NEAR(m.xxyy, sample.two_pass(2, 2), tolerance);
    CHECK(m.x.max == *std::max_element(sample.x.begin(), sample.x.begin() + Sample::count));
    on_each_path([&] { CHECK((sample.merged() == m)); });
  }
}

TEST_CASE("mse_se and reduction_se match their real spread over 200 seeds") {
  const std::string suite = R"toml(target = "student_t(3)"
    proposal = "cauchy(0, 1)"
    n = 10
    estimators = ["ar", "iar", "snis"]
    h = ["x >= 1.96"])toml";
  std::map<std::string, std::array<Moments, 6>> seen;
  for (uint64_t seed = 1; seed <= 200; ++seed) {
    const Outcome outcome(suite, 4000, seed);
    for (const char* estimator : {"iar", "snis"}) {
      const Score& s = outcome.score("x >= 1.96", estimator);
      const std::array values{s.mse, s.mse_se, s.reduction, s.reduction_se, s.bias, s.bias_se};
      for (size_t k = 0; k < values.size(); ++k)
        seen[estimator][k] += {.count = 1, .mean = values[k]};
    }
  }
  for (const auto& [estimator, moments] : seen) {
    for (size_t k = 0; k < moments.size(); k += 2) {
      CHECK(std::abs(moments[k + 1].mean / std::sqrt(moments[k].variance()) - 1) < 0.2);
    }
  }
}

TEST_CASE("without a truth the reduction is in variance, and the mse is unknown") {
  const Sample sample(5);
  const Score s = score({.moments = sample.merged()}, unknown);
  CHECK(std::isnan(s.mse));
  CHECK_NEAR(s.reduction, 100 * (1 - sample.two_pass(2, 0) / sample.two_pass(0, 2)), 1e-12);
}

}  // namespace
}  // namespace salvage::test
