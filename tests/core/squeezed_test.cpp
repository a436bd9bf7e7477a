#include "core/scheme/squeezed.hpp"

#include <boost/math/distributions/gamma.hpp>

#include "core/steps/floors.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

std::vector<double> floors_of(const Envelope& envelope) {
  return floors_of_w(*envelope.proposal->steps(), envelope.target.density, envelope.weight,
                     planner());
}

// The points and the flags of so many proposals, in the longest batches that the scheme takes.
std::vector<double> points_and_flags(const Scheme& scheme, size_t count) {
  const Columns storage(scheme.columns + 2, scheme.largest_batch);
  const Draws draws(storage.data(), scheme.columns);
  std::vector<double> all;
  Carry carry;
  for (size_t start = 0; start < count; start += scheme.largest_batch) {
    const size_t length = std::min(scheme.largest_batch, count - start);
    scheme.propose({.key = 7, .proposal = start, .count = length}, draws, carry);
    for (size_t j = 0; j < length; ++j) all.insert(all.end(), {draws.z[0][j], draws.accepted[j]});
  }
  return all;
}

TEST_CASE("floors lie under Boost's density, and decide most draws") {
  const Envelope envelope = envelope_of("gamma(2.5)");
  const Piecewise& built = *envelope.proposal->steps();
  const std::vector<double> floors = floors_of(envelope);
  const boost::math::gamma_distribution law(2.5);
  double decided = 0;
  for (size_t k = 0; k < floors.size(); ++k) {
    const Piecewise::Step& step = built.steps[k];
    // With one mode, the least of a step is at an end.
    CHECK(floors[k] * std::exp(step.log_height) <=
          std::min(pdf(law, step.cell.lower), pdf(law, step.cell.upper)));
    decided += floors[k] * built.share_of(step);
  }
  CHECK(decided > 0.97);
}

TEST_CASE("a squeeze changes no point and no flag") {
  for (const std::string text :
       {"density(exp(-x^4))", "student_t(0.5)", "gamma(0.3)", "beta(0.5, 0.5)", "poisson(3)",
        "poisson(1e6)", "zipf(2.5)", "normal(3e19, 1e17)", "laplace(0, 1e-20)", "uniform()",
        "gamma(1e11)", "truncated(normal(), lower=3e5)",
        "mixture(0.3, normal(-200, 0.01), 0.7, uniform())",
        "density(abs(sin(x)), lower=0, upper=20)", "density(floor(x), lower=0, upper=4.5)",
        "density(exp(-x^2) * (abs(x - 0.3) > 0.001))", "density(1 - x^2, lower=-1, upper=1)",
        "density((2 + sin(300*x)) * exp(-x), lower=0)",
        "density(exp(1e11*cos(x)), lower=-1, upper=1)"}) {
    CAPTURE(text);
    const auto plain = std::make_shared<const AcceptReject>(envelope_of(text));
    const SchemePtr quick = squeezed(plain, planner());
    constexpr size_t count = 50'003;
    const std::vector<double> expected = points_and_flags(*plain, count);
    on_each_path([&] { CHECK((points_and_flags(*quick, count) == expected)); });
  }
}

TEST_CASE("a step that is too low gets no floor, so a squeeze finds the violation too") {
  FoundEnvelope found = envelope_of("normal()");
  Piecewise built = *found.proposal->steps();
  const size_t middle = built.steps.size() / 3;
  built.steps[middle].log_height -= 0.005;
  found.proposal = step_proposal(built, found.target.support);
  const auto plain = std::make_shared<const AcceptReject>(Envelope(found, planner()));
  CHECK(floors_of(plain->envelope)[middle] == 0);
  const auto error_from = [](const Scheme& scheme) {
    return error_of([&] { points_and_flags(scheme, 100'000); }, Fault::invalid);
  };
  CHECK(mentions(error_from(*plain), {"is violated"}));
  CHECK(error_from(*squeezed(plain, planner())) == error_from(*plain));
}

TEST_CASE("no floor is proved where the kernel disagrees, or the density may be negative") {
  const Envelope envelope = envelope_of("density(exp(-x^4))");
  const Piecewise& built = *envelope.proposal->steps();
  const std::vector<double> none(built.steps.size());
  CHECK(floors_of(envelope) != none);
  CHECK(floors_of_w(built, envelope.target.density, Program({1.01}), planner()) == none);
  CHECK(floors_of_w(built, envelope.target.density, Program({0.0}), planner()) == none);
  LogForm flipping = envelope.target.density;
  flipping.sign = formula("sign(sin(1e4*x))");
  CHECK(floors_of_w(built, flipping, envelope.weight, planner()) == none);
}

TEST_CASE(
    "a squeeze pays from some thousands of draws on, and never for a proposal of the user's") {
  const double enough = draws_to_repay_a_squeeze(envelope_of("gamma(2.5)"));
  CHECK((enough > 1e4 && enough < 1e6));
  CHECK(draws_to_repay_a_squeeze(envelope_of("normal()", "cauchy()")) == infinity);
}

}  // namespace
}  // namespace salvage::test
