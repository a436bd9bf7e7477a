#include "salvage/recycle.hpp"
#include "salvage/study.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

CallableStudy normal_study() {
  return {.log_target = [](double x) { return -x * x / 2; },
          .proposal = "laplace(0, 1)",
          .log_bound = std::log(2) + 0.5,
          .n = 10,
          .functions = {{[](double x) { return x; }, 0.0}}};
}

TEST_CASE("weights and estimates come from spans") {
  const std::vector<double> w{0.2, 0.5, 0.9, 0.3};
  const std::vector<std::uint8_t> accepted{0, 0, 1, 1};
  const std::vector<double> h{41, 82, 0, 6};
  const std::vector<double> exact{0.5 / 41, 2.0 / 41, 18.0 / 41, 0.5};  // odds of 1/4, 1 and 9
  const std::vector<double> found = weights({w, accepted});
  REQUIRE(found.size() == 4);
  for (size_t j = 0; j < 4; ++j) CHECK_NEAR(found[j], exact[j], 1e-15);
  CHECK_NEAR(estimate({w, accepted}, h).value, 7.5, 1e-15);
  CHECK_NEAR(weights({w, accepted, 0.5}, "iar")[1], 1.0 / 6, 1e-15);
  CHECK_ERROR(weights({w, accepted}, "iar"), "acceptance_rate");
  CHECK_ERROR(weights({std::vector{0.5, 1.0}, std::vector<std::uint8_t>{1, 0}}), "index 1");
  CHECK_ERROR(estimate({w, accepted}, std::span(h).first(3)), "3 values of h");
}

TEST_CASE("spans get the checks and the audit of any log") {
  const std::vector<double> rounded{1 + 1e-15, 0.5};
  CHECK(weights({rounded, std::vector<std::uint8_t>{1, 1}}) == std::vector{0.5, 0.5});
  const std::vector<double> w(200, 0.5);
  const Estimate only_accepted = estimate({w, std::vector<std::uint8_t>(200, 1)}, w);
  CHECK(mentions(only_accepted.warnings.at(0), {"only the accepted draws"}));
}

TEST_CASE("a study of callables has the flags of a suite") {
  CallableStudy study = normal_study();
  CHECK(run_study(study, {.seed = 1})[0].flags.empty());
  study.functions[0].truth = 0.5;
  CHECK((run_study(study, {.seed = 1})[0].flags == std::vector{Flag::misses_truth}));
}

TEST_CASE("a study of callables calls each h straight after the target, at its point") {
  static thread_local double last = 0;
  CallableStudy study = normal_study();
  const double plain = run_study(study, {.seed = 1})[0].mse;
  study.log_target = [](double x) { return -square(last = x) / 2; };
  study.functions[0].h = [](double /*x*/) { return last; };
  CHECK(run_study(study, {.seed = 1})[0].mse == plain);
}

TEST_CASE("replicate gives the same moments on any threads, from each replication's own stream") {
  const auto function = [](Stream& stream, std::span<double> out) {
    out[0] = stream.uniform();
    out[1] = 1e9 + out[0];
  };
  const std::vector<Moments> moments =
      replicate({.seed = 3, .replications = 10'007, .threads = 1}, 2, function);
  CHECK((replicate({.seed = 3, .replications = 10'007, .threads = 5}, 2, function) == moments));
  double sum = 0;
  for (uint64_t r = 1; r <= 10'007; ++r) sum += stream_of(3, r).uniform();
  CHECK_NEAR(moments[0].mean, sum / 10'007, 1e-13);
  CHECK(std::abs(moments[1].variance() - 1.0 / 12) < 5 * std::sqrt(1.0 / 180 / 10'007));
}

// The replication that the action's error names; 0 unless it wraps a std::domain_error.
uint64_t failed_replication(const std::function<void()>& action) {
  try {
    action();
  } catch (const ReplicationError& error) {
    CHECK(mentions(error.what(), {fmt::format("replication {}: mine", error.replication())}));
    CHECK_THROWS_AS(std::rethrow_if_nested(error), std::domain_error);
    return error.replication();
  }
  return 0;
}

TEST_CASE("a user's exception reaches the caller with its replication number") {
  uint64_t first = 1;
  while (stream_of(1, first).uniform() > 1e-3) ++first;
  CallableStudy study = normal_study();
  study.functions[0].h = [](double x) { return x > 8 ? throw std::domain_error("mine") : x; };
  const uint64_t in_study = failed_replication([&] { run_study(study, {.seed = 1}); });
  REQUIRE(in_study > 1);
  for (const size_t threads : {1U, 4U}) {
    CHECK(first == failed_replication([&] {
            replicate({.seed = 1, .threads = threads}, [](Stream& stream) {
              return stream.uniform() > 1e-3 ? 0.0 : throw std::domain_error("mine");
            });
          }));
    CHECK(in_study == failed_replication([&] { run_study(study, {1, in_study, threads}); }));
  }
  CHECK_NOTHROW(run_study(study, {1, in_study - 1}));
  CHECK_THROWS_AS(replicate({}, [](Stream& /*stream*/) { return unknown; }), ReplicationError);
}

TEST_CASE("a study of callables matches closed forms, in two dimensions too") {
  CallableStudy study = normal_study();
  study.estimators = {"ar", "iar", "rb"};
  study.log_integral = 0.5 * std::log(2 * pi);
  const std::vector<StudyResult> results = run_study(study, {.seed = 1, .replications = 40'000});
  CHECK(std::abs(results[0].mse - 0.1) < 5 * results[0].mse_se);
  CHECK_NEAR(results[0].acceptance, std::sqrt(pi / 2 / std::numbers::e), 3e-3);
  for (const StudyResult& result : results) CHECK(std::abs(result.bias) < 5 * result.bias_se);

  const CallableStudy disc{
      .log_target = [](Point x) { return x[0] * x[0] + x[1] * x[1] < 1 ? 0 : -infinity; },
      .proposal = "product(uniform(-1, 1), uniform(-1, 1))",
      .log_bound = std::log(4),
      .n = 1000,
      .functions = {{[](Point x) { return x[1] * x[1]; }, 0.25}}};
  const StudyResult result = run_study(disc, {.seed = 1, .replications = 200})[1];
  CHECK(std::abs(result.bias) < 5 * result.bias_se);
}

TEST_CASE("a callable's bound is checked on every draw") {
  CallableStudy study = normal_study();
  study.log_bound = 1;
  CHECK_INVALID(run_study(study, {}), "is violated at x = ");
  study.log_bound.reset();
  CHECK_ERROR(run_study(study, {}), "log_bound");
}

}  // namespace
}  // namespace salvage::test
