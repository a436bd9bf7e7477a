#include "salvage/salvage.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

const Problem student{.target = "student_t(3)", .proposal = "cauchy(0, 1)"};

TEST_CASE("fills that follow each other give the draws of one sample, on any threads") {
  const Problem plane{.target = "product(normal(), beta(2, 3))",
                      .proposal = "product(cauchy(), uniform())"};
  for (const Problem& problem : {student, plane, Problem{.target = "density(exp(-x^4))"}}) {
    const SampleResult whole = sample({.problem = problem, .n = 70'013, .seed = 5}, {.threads = 1});
    const Sampler sampler(problem);
    REQUIRE(whole.values.size() == 70'013 * sampler.dimension());
    std::vector<double> filled(whole.values.size());
    Sampler::Cursor cursor{5};
    size_t done = 0;
    for (const size_t count : {1U, 0U, 12U, 60'000U, 10'000U}) {
      sampler.fill(std::span(filled).subspan(done, count * sampler.dimension()), cursor,
                   {.threads = 3});
      done += count * sampler.dimension();
    }
    CHECK((filled == whole.values));
    CHECK(cursor.proposals == whole.proposals);
  }
  std::array<double, 3> odd{};
  Sampler::Cursor cursor;
  CHECK_ERROR(Sampler(plane).fill(odd, cursor), "whole points");
}

TEST_CASE("a sink gets the text that the result would render") {
  for (const Format format : {Format::csv, Format::json, Format::table}) {
    SampleRequest request{.problem = student, .n = 20'000, .seed = 1, .all = true};
    const std::string rendered = sample(request).render(format);
    std::string streamed;
    request.sink = {format, [&](std::string_view piece) { streamed += piece; }};
    CHECK(sample(request).rows() == 0);
    CHECK((streamed == rendered));
  }
  CHECK_ERROR((void)sample({.problem = student, .n = 1}).render(Format::latex),
              "table, csv or json");
}

TEST_CASE("a log in memory recycles to what estimate gives, and its weights give the estimates") {
  const SampleResult log = sample({.problem = student, .n = 5000, .seed = 2, .all = true});
  std::array<std::vector<double>, 3> columns;
  for (size_t j = 0; j < log.values.size(); ++j) columns.at(j % 3).push_back(log.values[j]);
  RecycleRequest request{
      .columns = {{"x", columns[0]}, {"w", columns[1]}, {"accepted", columns[2]}},
      .h = {"x", "x > 1"},
      .keep_weights = true};
  const RecycleResult recycled = recycle(request);
  CHECK(recycled.render(Format::csv) ==
        estimate({student, 5000, {"x", "x > 1"}, {}, 2}).render(Format::csv));
  double sum = 0;
  for (size_t j = 0; j < log.rows(); ++j)
    sum += recycled.weights.at("rb").at(j) * real(columns[0][j] > 1);
  CHECK_NEAR(sum, recycled.estimates.at(3).estimate, 1e-13);

  // The first fault of any kind is told, also beyond the first batch.
  columns[0][3000] = unknown;
  CHECK_ERROR(recycle(request), "row 3001: x is missing");
  columns[2][2999] = 0.5;
  CHECK_ERROR(recycle(request), "row 3000: the flag is 0.5");
  columns[1][512] = 1.5;
  CHECK_ERROR(recycle(request), "row 513: w is 1.5");
  columns[0][6] = unknown;
  CHECK_ERROR(recycle(request), "row 7: x is missing");
  request.columns[0].values = std::span(columns[0]).first(10);
  CHECK_ERROR(recycle(request), "one value for every proposal");
}

TEST_CASE("a sampler's stream is the same before and after it turns to a squeeze") {
  const Problem problem{.target = "gamma(2.5)"};
  constexpr size_t count = 1'200'000, at_a_time = 40'000;
  const SampleResult all = sample({.problem = problem, .n = count, .seed = 3, .all = true});
  std::vector<double> expected;
  for (size_t j = 0; j < all.values.size(); j += 3) {
    if (all.values[j + 2] == 1) expected.push_back(all.values[j]);
  }
  CHECK((sample({.problem = problem, .n = count, .seed = 3}).values == expected));
  const Sampler sampler(problem);
  std::vector<double> streamed(count);
  Sampler::Cursor cursor{3};
  for (size_t j = 0; j < count; j += at_a_time)
    sampler.fill(std::span(streamed).subspan(j, at_a_time), cursor);
  CHECK((streamed == expected));
  CHECK(cursor.proposals == all.proposals);
}

TEST_CASE("data and suites can be in memory") {
  const Problem posterior{.target = "log_density(-sum((y - x)^2)/2)",
                          .data = DataTable{{"y", {1, 2, 6}}, {"unused", {unknown}}}};
  const EstimateRow mean = estimate({posterior, 10'000, {"x"}, {}, 1}).estimates[0];
  CHECK(std::abs(mean.estimate - 3) < 5 * mean.se);
  CHECK_ERROR(
      bound({{.target = "log_density(-sum((y - x)^2))", .data = DataTable{{"y", {1, unknown}}}}}),
      "data: row 2: y is nan");

  const ScratchFolder scratch;
  const SuiteSource suite{.toml =
                              "[[experiment]]\ntarget = 'log_density(-sum((y - a*x)^2)/2)'\nparams "
                              "= {a = 2}\ndata = 'y.csv'\nn = 5\nh = ['x']",
                          .files = {{"y.csv", "y\n1\n2\n6\n"}}};
  const RunRow row =
      run({.suite = suite, .replications = 100, .out = scratch / "out"}).rows().at(1);
  CHECK((row.truth == 1.5 && row.params.at("a") == 2 && row.estimator == "rb" &&
         row.replications == 100));
  CHECK(rerun({scratch / "out"}).identical);
}

TEST_CASE("the library checks a request itself, and words it for the caller") {
  CHECK_ERROR(sample({student}), "n is 0");
  CHECK_ERROR(recycle({.file = "log.csv"}), "h has 0 functions");
  CHECK_ERROR(run({.suite = {"gamma"}, .precision = 2}), "precision: ", "200%");
  CHECK_ERROR(run({.suite = {"gamma"}, .out = "unused", .shard = Shard{3, 2}}), "from 1 to 2");
  CHECK_ERROR(merge({{}, "unused"}), "no shards");
  const Context python{.spell = [](const std::string& field) { return field + "="; }};
  const SampleRequest too_small{{.target = "normal()", .proposal = "cauchy()", .log_bound = 0.1},
                                1};
  CHECK_INVALID(sample(too_small, python), "log_bound=: the bound", "too small");
  try {
    sample(too_small);
  } catch (const Error& error) {
    CHECK(error.cause().starts_with("log_bound: the bound"));
    CHECK(error.remedy().starts_with("leave the bound out"));
  }
}

}  // namespace
}  // namespace salvage::test
