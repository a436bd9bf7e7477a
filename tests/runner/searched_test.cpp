#include <atomic>
#include <thread>

#include "salvage/salvage.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

using PointFunction = std::function<double(std::span<const double>, bool is_planning)>;

BatchTarget target_of(PointFunction log_density, size_t dimension) {
  return {.log_density = {[f = std::move(log_density)](const Batch& points, std::span<double> out) {
            for (size_t j = 0; j < points.size(); ++j)
              out[j] = f(points[j], points.replications[j] == 0);
          }},
          .dimension = dimension};
}

EstimateResult estimated(const Problem& problem, const std::string& h,
                         const Context& context = {}) {
  return estimate({.problem = problem, .n = 20'000, .h = {h}, .estimators = {"ar"}, .seed = 1},
                  context);
}

void check_mean(const EstimateResult& result, double mean, double log_evidence) {
  CHECK(std::abs(result.estimates[0].estimate - mean) < 5 * result.estimates[0].se);
  CHECK(std::abs(result.log_evidence - log_evidence) < 5 * result.log_evidence_se);
  CHECK(result.acceptance > 0.1);
  CHECK(result.estimates[0].flags.back() == Flag::searched_bound);
}

TEST_CASE("the bound of code under a given proposal is searched for, or refused with the reason") {
  const BatchTarget normal = target_of([](auto x, bool) { return -square(x[0]) / 2; }, 1);
  const double least = std::log(2 * pi) - 0.5;  // under a Cauchy, at x = 1
  const double found = bound({{normal, "cauchy(0, 1)"}}).log_bound;
  CHECK((found >= least && found < least + 0.05));
  check_mean(estimated({normal, "cauchy(0, 1)"}, "x^2"), 1, std::log(2 * pi) / 2);
  CHECK(bound({{normal, "normal(0, 0.9)"}}).status == BoundResult::Status::unbounded);
  CHECK(bound({{normal, "uniform(-3, 3)"}}).status == BoundResult::Status::support_mismatch);
}

TEST_CASE("a proposal can be code, with its quantile function or without") {
  BatchProposal logistic{
      target_of([](auto x, bool) { return -2 * std::log(2 * std::cosh(x[0] / 2)); }, 1)};
  logistic.density.log_integral = 0;
  for (int pass = 0; pass < 2; ++pass) {
    check_mean(estimated({.target = "density(exp(-x^2/2))", .code_proposal = logistic}, "x^2"), 1,
               std::log(2 * pi) / 2);
    logistic.quantile =
        target_of([](auto u, bool) { return std::log(u[0] / (1 - u[0])); }, 1).log_density;
  }
}

TEST_CASE("code in one dimension needs no proposal, whatever its units") {
  for (const double unit : {1e-20, 1.0, 1e20}) {
    const BatchTarget target =
        target_of([&](auto x, bool) { return -square(x[0] / unit - 1e4) / 2; }, 1);
    check_mean(estimated({target}, "x"), 1e4 * unit, std::log(unit * std::sqrt(2 * pi)));
  }
  check_mean(
      estimated({target_of([](auto x, bool) { return -std::log1p(square(x[0])); }, 1)}, "x > 1"),
      0.25, std::log(pi));
  const auto two_modes = [](auto x, bool) {
    return std::log(std::exp(-square(x[0])) + std::exp(-square((x[0] - 40) * 3)));
  };
  check_mean(estimated({target_of(two_modes, 1)}, "x > 20"), 0.25, std::log(std::sqrt(pi) * 4 / 3));
}

TEST_CASE("code is called only within its limits, and on the thread that it asks for") {
  std::atomic<bool> has_strayed = false;
  BatchTarget target = target_of(
      [&, own = std::this_thread::get_id()](auto x, bool) {
        if (!(x[0] >= 0 && x[1] >= 2 && x[1] <= 3) || std::this_thread::get_id() != own)
          has_strayed = true;
        return -0.5 * std::log(x[0]) - x[0];
      },
      2);
  target.lower = {0, 2};
  target.upper = {infinity, 3};
  target.log_density.calling_thread_only = true;
  check_mean(estimated({target}, "x1*x2"), 1.25, std::log(pi) / 2);
  CHECK(Sampler({target}).dimension() == 2);
  CHECK_FALSE(bound({{target}}).certified);
  CHECK_FALSE(has_strayed);
}

TEST_CASE("a banana and two far modes are found from values alone") {
  const auto banana = [](auto x, bool) {
    return -square(x[0]) / 200 - square(x[1] + 0.03 * square(x[0]) - 3) / 2;
  };
  check_mean(estimated({target_of(banana, 2)}, "x2"), 0, std::log(20 * pi));
  const auto modes = [](auto x, bool) {
    return compute(Op::log_add_exp, -(square(x[0] + 30) + square(x[1])) / 2,
                   std::log(3) - 2 * (square(x[0] - 40) + square(x[1] - 25)));
  };
  check_mean(estimated({target_of(modes, 2)}, "x1 > 0"), 3.0 / 7, std::log(3.5 * pi));
}

TEST_CASE("a start finds a mode that no search would") {
  const auto needle = [](auto x, bool) {
    return std::log(std::exp(-square(x[0]) - square(x[1])) +
                    1e4 * std::exp(-1e4 * (square(x[0] - 321) + square(x[1] + 77))));
  };
  check_mean(estimated({.target = target_of(needle, 2), .starts = {{321.01, -77}}}, "x1 > 99"), 0.5,
             std::log(2 * pi));
}

TEST_CASE("a far tail in which the code's terms cancel is cut off, and not taken for a mode") {
  // The beta-binomial posterior of 3 in 10,000 and 1 in 5,000, with its variables on the whole
  // line.
  const auto log_beta = [](double a, double b) {
    return compute(Op::lgamma, a) + compute(Op::lgamma, b) - compute(Op::lgamma, a + b);
  };
  const auto as_typed = [&](auto x, bool) {
    const double a = std::exp(x[1]) / (1 + std::exp(-x[0]));
    const double b = std::exp(x[1]) - a;
    return log_beta(a + 3, b + 9997) + log_beta(a + 1, b + 4999) - 2 * log_beta(a, b) -
           square(x[0] + 8) / 2 + x[1] - 2 * std::log1p(std::exp(x[1]));
  };
  const EstimateResult exact = estimate(
      {.problem = {.target =
                       "log_density(lbeta(a + 3, b + 9997) + lbeta(a + 1, b + 4999) - 2*lbeta(a, "
                       "b) - (x1 + 8)^2/2 + x2 - 2*softplus(x2), lower=[-20, -20], upper=[0, 30])",
                   .let = {{"a", "exp(x2)*expit(x1)"}, {"b", "exp(x2)*expit(-x1)"}}},
       .n = 2'000'000,
       .h = {"x2"},
       .estimators = {"ar"},
       .seed = 2});
  check_mean(estimated({target_of(as_typed, 2)}, "x2"), exact.estimates[0].estimate,
             exact.log_evidence);
}

TEST_CASE("a draw above a searched bound starts a run in memory again, and stops a stream") {
  for (const double height : {1.5, 30.0}) {
    std::atomic<bool> is_revealed = false;
    const BatchTarget target = target_of(
        [&](auto x, bool is_planning) {
          if (!is_planning) is_revealed = true;
          return -square(x[0]) / 2 + (is_revealed && x[0] > 0 ? std::log(height) : 0);
        },
        1);
    std::vector<std::string> notes;
    const Context context{.on_note = [&](const Note& note) { notes.push_back(note.text); }};
    check_mean(estimated({target}, "x > 0", context), height / (1 + height),
               std::log(std::sqrt(pi / 2) * (1 + height)));
    CHECK(mentions(notes.at(1), {"bound is raised"}));

    is_revealed = false;
    const SampleResult held = sample({.problem = {target}, .n = 10'000, .seed = 1});
    const auto above =
        std::count_if(held.values.begin(), held.values.end(), [](double x) { return x > 0; });
    CHECK((held.rows() == 10'000 && std::abs(real(above) / 1e4 - height / (1 + height)) < 0.025));

    is_revealed = false;
    CHECK_INVALID(sample({.problem = {target},
                          .n = 10'000,
                          .seed = 1,
                          .sink = TextSink{.write = [](std::string_view) {}}}),
                  "discard the values", "log_bound");
  }
}

TEST_CASE("code that is improper, zero or no number is refused with the reason") {
  CHECK_INVALID(estimated({target_of([](auto x, bool) { return -square(x[0]); }, 2)}, "x1"),
                "improper", "x2");
  CHECK_INVALID(estimated({target_of([](auto, bool) { return -infinity; }, 2)}, "x1"), "no point",
                "start");
  CHECK_INVALID(estimated({target_of([](auto x, bool) { return std::log(x[0]) - x[0]; }, 1)}, "x"),
                "not a number at x = -");
  BatchTarget uneven = target_of([](auto, bool) { return 0; }, 3);
  uneven.lower = {0, 0};
  CHECK_ERROR(estimated({uneven}, "x1"), "3 dimensions, but 2 limits");
}

}  // namespace
}  // namespace salvage::test
