#include <oneapi/tbb/parallel_for.h>

#include <set>
#include <thread>

#include "salvage/salvage.hpp"
#include "salvage/study.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

// A function of the first coordinate that remembers its calls.
class Spy {
 public:
  BatchFunction of(double (*function)(double), bool calling_thread_only = false) {
    return {[this, function](const Batch& batch, std::span<double> values) {
              const std::lock_guard lock(mutex_);
              threads.insert(std::this_thread::get_id());
              largest_batch = std::max(largest_batch, batch.size());
              for (size_t j = 0; j < batch.size(); ++j)
                values[j] = function(points.emplace_back(batch[j][0]));
            },
            calling_thread_only};
  }

  [[nodiscard]] bool saw_each_once() {
    std::sort(points.begin(), points.end());
    return std::adjacent_find(points.begin(), points.end()) == points.end();
  }

  std::vector<double> points;
  std::set<std::thread::id> threads;
  size_t largest_batch = 0;

 private:
  std::mutex mutex_;
};

double log_normal(double x) { return -x * x / 2; }
double log_spike(double x) { return -x * x / 2e-6; }
double squared(double x) { return x * x; }

Problem from_laplace(const BatchFunction& log_density) {
  return {
      .target = BatchTarget{log_density}, .proposal = "laplace(0, 1)", .log_bound = "log(2) + 1/2"};
}

TEST_CASE("estimate and sample evaluate just the proposals that they use, once, on any threads") {
  std::optional<std::string> expected;
  for (const size_t threads : {1U, 4U}) {
    Spy target, h, sampled;
    const EstimateResult result = estimate(
        {from_laplace(target.of(log_normal)), 50'000, {{"x2", h.of(squared)}, "x^2"}, {}, 1},
        {threads});
    CHECK((target.points.size() == result.proposals && h.points.size() == result.proposals));
    CHECK((target.saw_each_once() && h.saw_each_once() && target.largest_batch >= 1024));
    CHECK(std::abs(result.estimates[1].estimate - 1) < 5 * result.estimates[1].se);
    CHECK(result.estimates[1].se == result.estimates[3].se);
    CHECK(result.render(Format::json) == expected.value_or(result.render(Format::json)));
    expected = result.render(Format::json);

    CHECK(sample({from_laplace(sampled.of(log_normal)), 50'000, 1}, {threads}).proposals ==
          result.proposals);
    CHECK((sampled.saw_each_once() && sampled.points == target.points));
  }
}

TEST_CASE("a batch h gives the bits of its formula, once, in a run too long to store") {
  size_t count = 0;
  const BatchFunction h{[&](const Batch& batch, std::span<double> values) {
                          count += batch.size();
                          for (size_t j = 0; j < batch.size(); ++j)
                            values[j] = real(batch[j][0] > 1);
                        },
                        true};
  const Problem problem{.target = "student_t(3)", .proposal = "cauchy()"};
  const EstimateResult result = estimate({problem, 3'400'000, {{"x > 1", h}}, {}, 1});
  CHECK(count == result.proposals);
  CHECK(result.render(Format::csv) ==
        estimate({problem, 3'400'000, {"x > 1"}, {}, 1}).render(Format::csv));
}

TEST_CASE("a study evaluates each point once, in both layouts and where a lane outgrows its tile") {
  for (const auto& [log_density, n] :
       {std::pair{&log_normal, 10}, {&log_normal, 1000}, {&log_spike, 2}}) {
    Spy target, h;
    const SuiteSource suite{.toml = fmt::format("[[experiment]]\ntarget = 'f'\nproposal = "
                                                "'laplace()'\nlog_bound = 1.2\nn = {}\nh = ['g']",
                                                n),
                            .targets = {{"f", {target.of(log_density, true)}}},
                            .functions = {{"g", h.of(squared, true)}}};
    const RunRow row = run({suite, 1, 100}, {.threads = 4}).rows()[1];
    CHECK_NEAR(real(target.points.size()), 100 * n / row.acceptance, 1e-12);
    CHECK((target.saw_each_once() && h.saw_each_once()));
    CHECK((target.threads == std::set{std::this_thread::get_id()} && h.threads == target.threads));
    CHECK(std::abs(row.mean + 0.5 / log_density(1)) < 5 * std::sqrt(row.variance / 100));
  }
}

TEST_CASE("a batch h serves every scheme, with the bits of its formula") {
  for (const std::string keys :
       {"scheme = 'metropolis'\ntarget = 'normal(0, 0.01)'\nproposal = 'cauchy()'\nn = [20, 700]",
        "scheme = 'thinning'\nintensity = '2 + sin(x)'\nwindow = [0, 5]",
        "scheme = 'fill'\nchain = 'random_walk(5, 0.4, 0.5)'\nsteps = 8\nn = 2\nmax_proposals = "
        "4\non_limit = 'count'",
        "target = 'exponential(rate=1)'\nn = 7"}) {
    Spy h;
    const auto rows =
        run({{.toml = "[[experiment]]\nh = ['g', 'x^2']\ntruth = {g = 0, 'x^2' = 0}\n" + keys,
              .functions = {{"g", h.of(squared)}}},
             1,
             200})
            .rows();
    for (size_t k = 0; k < rows.size(); k += 4)
      CHECK((rows[k].mse == rows[k + 2].mse && rows[k + 1].mse == rows[k + 3].mse));
  }
}

TEST_CASE("user code that itself uses TBB is isolated from our tasks") {
  const auto log_target = [](double x) {
    std::array<double, 8> parts{};
    tbb::parallel_for(size_t{0}, parts.size(), [&](size_t k) {
      std::this_thread::yield();  // so that the caller has to wait for another thread's part
      parts.at(k) = -x * x / 16;
    });
    return lane_total(parts);
  };
  const CallableStudy study{
      log_target, "laplace()", 1.2, 100, {{[](double x) { return x * x; }, 1.0}}};
  CallableStudy plain = study;
  plain.log_target = [](double x) { return -x * x / 2; };
  CHECK(run_study(study, {1, 600, 8})[1].mse == run_study(plain, {1, 600, 1})[1].mse);
}

TEST_CASE("faults of a batch function are told, and its exceptions come back as themselves") {
  const BatchFunction lazy{[](const Batch& /*batch*/, std::span<double> /*values*/) {}};
  CHECK_INVALID(sample({from_laplace(lazy), 5}), "not a number at x = ");
  CHECK_INVALID(estimate({{.target = "normal()"}, 5, {{"lazy", lazy}}}),
                "h = lazy is not a finite number");
  for (const bool calling_thread_only : {false, true}) {
    const BatchFunction failing{[](const Batch& /*batch*/, std::span<double> /*values*/) {
                                  throw std::domain_error("mine");
                                },
                                calling_thread_only};
    CHECK_THROWS_AS(sample({from_laplace(failing), 500}), std::domain_error);
  }
  CHECK_INVALID(sample({{.target = BatchTarget{lazy}, .proposal = "cauchy()"}, 5}), "not a number");
  CHECK_ERROR(sample({from_laplace({}), 5}), "is empty");
  CHECK_ERROR(run({.suite = {.name = "gamma", .functions = {{"g", lazy}}}}),
              "\"g\" is given as code");
  CHECK_ERROR(run({.suite = {.name = "gamma", .functions = {{"x", lazy}}}, .out = "unused"}),
              "saved in a folder");
}

}  // namespace
}  // namespace salvage::test
