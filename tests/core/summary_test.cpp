#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/poisson.hpp>

#include "core/replication/along_run.hpp"
#include "core/replication/single_run.hpp"
#include "core/scheme/accept_reject.hpp"
#include "core/summary/histogram.hpp"
#include "core/summary/quantiles.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

constexpr uint64_t n = 2000;

// With so many, 1% is five standard errors of a coverage.
constexpr uint64_t runs = 12'000;

TEST_CASE("the intervals of quantiles cover") {
  const AcceptReject scheme(envelope_of("gamma(3, rate=1)", "exponential(rate=0.2)"));
  const Estimators estimators = choose_estimators({"ar", "rb", "cv"}, scheme.provenance);
  const Program h({formula("x")});
  const std::array ps{0.05, 0.5, 0.9};
  AlongRun run(scheme, 1, n, 1'000'000, {});
  std::vector<double> covered(estimators.size() * ps.size());
  for (uint64_t replication = 0; replication < runs; ++replication) {
    run.draw(replication);
    const std::vector<Quantile> found =
        quantiles_of(run, scheme.provenance, h, 1, estimators, ps, [] {});
    for (size_t k = 0; k < found.size(); ++k) {
      const double truth = quantile(boost::math::gamma_distribution(3.0), found[k].p);
      covered[k] += real(found[k].lower <= truth && truth <= found[k].upper);
    }
  }
  for (const double count : covered) {
    CHECK(std::abs(count / runs - 0.95) < 0.01);
  }
}

TEST_CASE("a quantile at the edge of an atom has both values in its interval") {
  const AcceptReject scheme(envelope_of("binomial(1, 0.5)"));
  const Program h({formula("x")});
  const std::array ps{0.5, 0.9, 0.9999};
  AlongRun run(scheme, 1, n, 1'000'000, {});
  double both = 0;
  for (uint64_t replication = 0; replication < 200; ++replication) {
    run.draw(replication);
    const std::vector<Quantile> found =
        quantiles_of(run, scheme.provenance, h, 1, {&baseline_estimator()}, ps, [] {});
    both += real(found[0].lower == 0 && found[0].upper == 1);
    CHECK((found[1].lower == 1 && found[1].upper == 1 && std::isnan(found[2].upper)));
  }
  CHECK(both > 175);
}

TEST_CASE("the interval of the evidence covers, under a built envelope too") {
  const std::string target = "density(x^2*exp(-x), lower=0)";
  for (const std::string proposal : {"exponential(rate=0.3)", "cauchy(0, 30)", ""}) {
    const AcceptReject scheme(envelope_of(target, proposal));
    const Program one({1});
    Estimation estimation({&baseline_estimator()}, scheme.provenance, one, 1,
                          Estimation::Extras::errors_and_mean_weight);
    AlongRun run(scheme, 1, n, 10'000'000, {});
    const double spread = proposal.empty() ? scheme.envelope.spread_of_w(n, planner()) : unknown;
    double covered = 0;
    for (uint64_t replication = 0; replication < runs; ++replication) {
      run.draw(replication);
      estimation.estimate(run);
      const MeanWeight w = estimation.mean_weight(run.counts);
      const double error = proposal.empty() ? spread / std::sqrt(run.counts.proposals[0])
                                            : w.standard_error / w.mean;
      covered += real(std::abs(scheme.envelope.log_bound + std::log(w.mean / 2)) <= z_95 * error);
    }
    CHECK(std::abs(covered / runs - 0.95) < 0.01);
  }
}

TEST_CASE("a histogram of counts has a bin for each, with its mass") {
  const AcceptReject scheme(envelope_of("poisson(4)", "geometric(0.2)"));
  AlongRun run(scheme, 1, 20'000, 1'000'000, {});
  run.draw(0);
  const Histogram histogram(run, scheme.provenance, formula("x"),
                            choose_estimators({"ar", "cv"}, scheme.provenance),
                            {scheme.provenance.acceptance_rate, 0, 20'000});
  REQUIRE((histogram.bins.start == -0.5 && histogram.bins.width == 1 && histogram.bins.count > 10));
  for (size_t k = 0; k <= 10; ++k) {
    const double mass = pdf(boost::math::poisson(4), real(k));
    for (const auto& shares : histogram.shares)
      CHECK(std::abs(shares[k].value - mass) < 5 * shares[k].standard_error);
    CHECK(histogram.shares[1][k].standard_error < histogram.shares[0][k].standard_error);
  }
}

}  // namespace
}  // namespace salvage::test
