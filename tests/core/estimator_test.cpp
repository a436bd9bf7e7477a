#include "core/estimator/sums.hpp"
#include "core/replication/replicator.hpp"
#include "core/scheme/accept_reject.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

std::shared_ptr<AcceptReject> scheme_of(const std::string& target, const std::string& proposal) {
  return std::make_shared<AcceptReject>(envelope_of(target, proposal));
}

// The definitions, one draw at a time.
std::map<std::string, double> by_definition(const Scheme& scheme, uint64_t key,
                                            uint64_t replication, double n) {
  const Columns draws(3, 100'000);
  Carry carry;
  const double total = real(draw_stretch(scheme, {key, replication, 0, Layout::along, 100'000},
                                         static_cast<uint64_t>(n), draws.data(), carry)
                                .length);
  const double rho = scheme.provenance.acceptance_rate;
  const double t = total - n;
  std::map<std::string, double> sums;
  for (size_t i = 0; real(i) < total; ++i) {
    const double h = std::sin(draws[0][i]) + 2, w = draws[1][i];
    const bool last = real(i) == total - 1;
    const double b =
        last ? 1 : (n - 1) * (1 - rho) * w / ((n - 1) * (1 - rho) * w + t * rho * (1 - w));
    sums["ar"] += draws[2][i] * h / n;
    sums["iar"] += b * h / n;
    sums["mis"] +=
        h *
        (last ? 1 / total : (total - 1) / (total * (n - 1 + t * rho * (1 - w) / ((1 - rho) * w))));
    sums["snis"] += w * h;
    sums["b"] += b;
    sums["w"] += w;
    sums["cv"] += (w * h + (draws[2][i] - w) * sums["snis"] / sums["w"]) / n;
  }
  sums["iar_rescaled"] = sums["iar"] * n / sums["b"];
  sums["snis"] /= sums["w"];
  return sums;
}

TEST_CASE("each estimate is its definition, in both layouts and for n = 1") {
  const auto scheme = scheme_of("student_t(3)", "cauchy(0, 1)");
  for (const uint64_t n : {1U, 2U, 10U, 300U, 9000U}) {
    const Cell cell{
        scheme,
        n,
        {{"h", formula("sin(x) + 2")}},
        choose_estimators({"ar", "iar", "iar_rescaled", "mis", "snis", "cv"}, scheme->provenance)};
    Replicator replicator(cell, 7);
    for (uint64_t replication = 0; replication < 12; ++replication) {
      const Tally tally = replicator.run(replication, 1);
      const auto expected = by_definition(*scheme, cell.key(7), replication, real(n));
      for (size_t e = 0; e < cell.estimators.size(); ++e) {
        CHECK_NEAR(tally.outputs[e].moments.x.mean,
                   expected.at(std::string(cell.estimators[e]->name)), 1e-12);
      }
    }
  }
}

TEST_CASE("any number of weights and of functions have the sums of a plain loop") {
  constexpr size_t rows = 5, most_functions = 7;
  const Columns columns(most_sets_of_weights + most_functions, rows * lane_count);
  Stream stream(1, 0);
  for (size_t k = 0; k < most_sets_of_weights + most_functions; ++k)
    std::generate_n(columns[k], rows * lane_count, [&] { return stream.uniform() - 0.5; });
  // The second function is infinite where nothing has weight.
  for (size_t e = 0; e < most_sets_of_weights; ++e) columns[e][11] = 0;
  double* const* const h = columns.data() + most_sets_of_weights;
  h[1][11] = infinity;
  const auto check = [&](size_t sets, size_t functions) {
    std::vector<Lanes> sums(sets * (functions + 1)), expected(sums.size());
    weighted_sums({columns.data(), sets}, {h, functions}, rows, sums.data());
    for (size_t k = 0; k < sums.size(); ++k) {
      const size_t e = k / (functions + 1), f = k % (functions + 1);
      for (size_t j = 0; j < rows * lane_count; ++j) {
        double& sum = expected[k][j % lane_count];
        if (j != 11) sum = std::fma(columns[e][j], f < functions ? h[f][j] : 1, sum);
      }
    }
    CHECK(sums == expected);
  };
  on_each_path([&] {
    for (size_t sets = 1; sets <= most_sets_of_weights; ++sets) {
      for (size_t functions = 1; functions <= most_functions; ++functions) check(sets, functions);
    }
  });
}

TEST_CASE("a negative weight counts in both sums, and a zero weight in neither") {
  const Lanes v{2, -3, 0, 0.5};
  const Lanes values{10, 100, unknown, 4};
  const double* const h = values.data();
  on_each_path([&] {
    std::array<Lanes, 2> sums;
    weighted_sums(std::array{v.data()}, std::array{h}, 1, sums.data());
    CHECK(lane_total(sums[0]) == -278);
    CHECK(lane_total(sums[1]) == -0.5);
    const Lanes w{0.5, 0.25}, flags{1, 0};
    std::array<Influence, lane_count> influences;
    influences.fill({.w_h = -1});
    CHECK(lane_total(influence_squares(Tile::along(4, &h, w.data(), flags.data(), true), h,
                                       influences)) == 650);
  });
}

TEST_CASE("an estimator is refused under a design for which the table has no method") {
  const Provenance unheard_of{.design = static_cast<Design>(99)};
  for (const Estimator* estimator : all_estimators()) CHECK(estimator->objection(unheard_of));
}

TEST_CASE("a run that is drawn again gives the bits of one that is stored") {
  const auto scheme = scheme_of("normal(0, 1)", "cauchy(0, 2)");
  const Program h({formula("x^2")});
  const auto estimates = [&](const AlongRun::Options& options) {
    AlongRun run(*scheme, 5, 30'000, 1'000'000, options);
    run.draw(3);
    Estimation estimation(all_estimators(), scheme->provenance, h, 1, Estimation::Extras::errors);
    estimation.estimate(run);
    std::vector<double> values{run.counts.proposals[0]};
    for (size_t e = 0; e < all_estimators().size(); ++e) {
      values.insert(values.end(), {estimation.value(0, e)[0], estimation.standard_error(0, e)[0]});
    }
    return values;
  };
  const ForEach backwards = [](size_t count, FunctionRef<void(size_t)> action) {
    while (count-- > 0) action(count);
  };
  CHECK((estimates({.storage_bytes = 1}) == estimates({})));
  CHECK((estimates({.storage_bytes = 900'000, .for_each = backwards}) == estimates({})));
  CHECK((estimates({.storage_bytes = 300'000, .for_each = backwards}) == estimates({})));
}

TEST_CASE("the errors of ar and the number of proposals match their closed forms") {
  const Outcome outcome(R"toml(target = "student_t(3)"
    proposal = "cauchy(0, 1)"
    n = [10, 1000]
    h = ["x >= 1.96"])toml",
                        20'000);
  const double p = 0.0724261042824;
  const double rho = 4 / std::sqrt(27.0);
  for (size_t cell = 0; cell < 2; ++cell) {
    const double n = real(outcome.study.cells[cell].n);
    const Score& s = outcome.score("x >= 1.96", "ar", cell);
    CHECK(std::abs(s.mse - p * (1 - p) / n) < 5 * s.mse_se);
    const double proposals = real(outcome.results->tallies[cell].proposals);
    CHECK(std::abs(proposals - 2e4 * n / rho) < 5 * std::sqrt(2e4 * n * (1 - rho)) / rho);
  }
}

TEST_CASE("ar, iar and mis are unbiased, also where replications outgrow their tile") {
  const Outcome outcome(R"toml(target = "normal(3, s)"
    params = { s = [0.5, 0.003] }
    proposal = "cauchy(3, 1)"
    n = [1, 2]
    estimators = ["ar", "iar", "mis"]
    h = ["x"])toml",
                        40'000);
  for (const ResultRow& row : outcome.results->rows)
    CHECK(std::abs(row.score.bias) < 5 * row.score.bias_se);
  for (const Tally& tally : outcome.results->tallies) CHECK(tally.completed == 40'000);
}

TEST_CASE("with nothing rejected every estimator is the plain average") {
  const Outcome outcome(R"toml(target = "normal(0, 1)"
    proposal = "normal(0, 1)"
    n = 5
    estimators = ["ar", "iar", "iar_rescaled", "mis", "snis", "cv"]
    h = ["x"])toml",
                        1000);
  for (const ResultRow& row : outcome.results->rows) {
    CHECK_NEAR(row.score.mse, outcome.score("x", "ar").mse, 1e-12);
    CHECK(row.flags.empty());
  }
}

TEST_CASE("h may be NaN where the weight is zero, and nowhere else") {
  const std::string start =
      "proposal = 'cauchy(0, 1)'\nn = 5\nestimators = ['ar', 'iar', 'snis', 'cv']\nh = "
      "['log(x)']\n";
  const Outcome outcome(start + "target = 'exponential(rate=1)'", 20'000);
  const Score& s = outcome.score("log(x)", "iar");
  CHECK(std::abs(s.mean + std::numbers::egamma) < 5 * s.bias_se);
  CHECK_INVALID(Outcome(start + "target = 'normal(0, 1)'", 100),
                "h = log(x) is not a finite number at x = -");
}

TEST_CASE("a w above 1 or not a number stops the run, and names the point and the bound needed") {
  Envelope envelope = envelope_of("normal(0, 1)", "cauchy(0, 1)");
  const auto run_with = [&](const Expr& weight) {
    Envelope changed = envelope;
    changed.weight = Program({weight});
    const Cell cell{std::make_shared<AcceptReject>(changed),
                    10,
                    {{"x", formula("x")}},
                    {&baseline_estimator()}};
    Replicator(cell, 1).run(0, 100);
  };
  on_each_path([&] {
    CHECK_INVALID(run_with(formula("if(x > 3, 2, 0.5)")),
                  "is violated at x = ", "at least 3.04069");
    CHECK_INVALID(run_with(formula("if(x > 3, log(-x), 0.5)")), "not a number at x = ");
    CHECK_NOTHROW(run_with(1 + 1e-12));
  });
}

}  // namespace
}  // namespace salvage::test
