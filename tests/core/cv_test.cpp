#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

// The figures have two digits, and a sampling error of their own.
void check_against_ar(const std::string& keys, const std::vector<double>& ratios) {
  const Outcome outcome(keys + "\nestimators = ['ar', 'cv']", 60'000);
  for (size_t cell = 0; cell < ratios.size(); ++cell) {
    const Score& s = outcome.score("h", "cv", cell);
    CHECK(std::abs(1 - s.reduction / 100 - ratios[cell]) < 0.01 + 5 * s.reduction_se / 100);
  }
}

TEST_CASE("the error of cv against ar is that of an independent simulation") {
  check_against_ar(R"toml(target = "student_t(3)"
    proposal = "cauchy(0, 1)"
    n = [1, 10, 50]
    h = { h = "x >= 1.96" })toml",
                   {0.97, 0.65, 0.61});
  check_against_ar(R"toml(target = "truncated(normal(), lower=-50, upper=50)"
    proposal = "uniform(-50, 50)"
    n = [5, 30]
    h = { h = "x^2" })toml",
                   {0.41, 0.29});
  check_against_ar(R"toml(target = "density(if(x < 0.5, 1, 0.1), lower=0, upper=1)"
    proposal = "uniform(0, 1)"
    n = [5, 30, 300]
    h = { h = "x < 0.5" })toml",
                   {0.37, 0.22, 0.19});
}

TEST_CASE("cv is unbiased on the shortest runs of every scheme that has it") {
  const std::string schedule = R"toml(scheme = "generalized"
    target = "normal(0, 1)"
    schedule = ["normal(1, 3)", "cauchy(0, 1)"]
    )toml";
  const std::string walk = "scheme = 'fill'\nchain = 'random_walk(5, 0.4, 0.5)'\n";
  for (const std::string& keys :
       {std::string("target = 'normal(0, 1)'\nproposal = 'cauchy(1, 3)'"), schedule,
        schedule + "restart = true", walk + "steps = 8", walk + "steps = 'doubling'",
        walk + "couplings = 2",
        std::string("scheme = 'thinning'\nintensity = '3*exp(-x)'\nwindow = [0, 2]")}) {
    CAPTURE(keys);
    const Outcome outcome(keys + "\nn = [1, 2, 5]\nestimators = ['cv']\nh = ['x^2 + 3']", 100'000);
    for (const ResultRow& row : outcome.results->rows)
      CHECK(std::abs(row.score.bias) < 5 * row.score.bias_se);
  }
}

TEST_CASE("so many runs would show the bias of snis") {
  const Outcome outcome(
      "target = 'normal(0, 1)'\nproposal = 'cauchy(1, 3)'\nn = 5\nestimators = ['snis']\nh = ['x^2 "
      "+ 3']",
      100'000);
  const Score& s = outcome.results->rows[0].score;
  CHECK(std::abs(s.bias) > 5 * s.bias_se);
}

TEST_CASE("the intervals of cv cover, with a restart and under thinning too") {
  for (const std::string keys : {"target = 'student_t(3)'\nproposal = 'cauchy(0, 1)'",
                                 "scheme = 'generalized'\ntarget = 'normal()'\nschedule = "
                                 "['normal(1, 3)', 'cauchy()']\nrestart = true",
                                 "scheme = 'thinning'\nintensity = 'exp(-x)'\nwindow = [0, 2]"}) {
    const Outcome outcome(keys + "\nn = 2000\ncoverage = true\nestimators = ['cv']\nh = ['x > 1']",
                          12'000);
    CHECK(std::abs(outcome.results->rows[0].score.coverage - 0.95) < 0.01);
  }
}

}  // namespace
}  // namespace salvage::test
