#include "core/density/rounding.hpp"
#include "core/formula/program.hpp"
#include "core/simd/scratch.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

Piecewise steps_of(const std::string& text) {
  return Piecewise::above(distribution(text), planner());
}

TEST_CASE("steps lie in order above the density, and waste under 1% on any scale") {
  Stream stream(1, 0);
  for (const std::string text :
       {"normal(3e19, 1e17)", "laplace(0, 1e-20)", "gamma(0.3)", "student_t(0.5)", "poisson(1e6)",
        "mixture(0.3, normal(-200, 0.01), 0.7, uniform())",
        "density(abs(sin(x)), lower=0, upper=20)"}) {
    CAPTURE(text);
    const Distribution target = distribution(text);
    const Piecewise built = Piecewise::above(target, planner());
    CHECK((built.log_mass >= target.log_mass &&
           built.log_mass < target.log_mass - std::log(0.99) + 1e-6));
    Tape log_density(target.density.expr());
    double reached = -infinity;
    for (const auto& [cell, log_height, log_mass] : built.steps) {
      REQUIRE(cell.lower >= std::exchange(reached, cell.upper));
      for (const double share : {0.0, stream.uniform(), 1.0}) {
        const double x = std::min(cell.lower + share * (cell.upper - cell.lower), cell.upper);
        REQUIRE(log_density.value(std::array{cell.integer ? std::round(x) : x}) <= log_height);
      }
    }
  }
}

TEST_CASE("the kernel's own rounding never takes w above 1 where a step touches the density") {
  for (const std::string text : {"truncated(normal(), lower=3e5)", "gamma(1e11)",
                                 "density(exp(1e11*cos(x)), lower=-1, upper=1)"}) {
    CAPTURE(text);
    const Distribution target = distribution(text);
    const Piecewise built = Piecewise::above(target, planner());
    const Program weight = envelope_of(text).weight;
    const Scratch columns(3);
    for (const auto& [cell, log_height, log_mass] : built.steps) {
      // The 128 doubles at each end.
      std::array<double, 2> ends{cell.lower, cell.upper};
      for (size_t j = 0; j < 256; ++j) {
        columns[0][j] = ends.at(j % 2) =
            std::nextafter(ends.at(j % 2), cell.lower / 2 + cell.upper / 2);
        columns[1][j] = std::exp(built.log_mass - log_height);
      }
      weight.run(columns.data(), columns.data() + 2, 256);
      REQUIRE(*std::max_element(columns[2], columns[2] + 256) <= 1 + w_slack);
    }
  }
}

TEST_CASE("slivers hold the mass beside a pole and beyond the last step") {
  const auto share_at = [](const std::string& text, double edge) {
    const Piecewise built = steps_of(text);
    for (const Blur& blur : built.blurs(1e-9)) {
      if (blur.edge != edge) continue;
      const auto sliver =
          std::find_if(built.steps.begin(), built.steps.end(), [&](const auto& step) {
            return step.cell.lower == blur.limit && step.cell.upper == blur.limit;
          });
      return std::exp(sliver->log_mass);
    }
    return unknown;
  };
  CHECK_NEAR(share_at("beta(0.01, 1)", 0), std::pow(0x1p-900, 0.01), 1e-6);
  CHECK_NEAR(share_at("beta(1, 0.1)", 1), std::pow(0x1p-46, 0.1), 1e-6);
  CHECK_NEAR(share_at("pareto(0.02)", infinity), std::pow(0x1p248, -0.02), 1e-6);
  CHECK_FALSE(steps_of("pareto(1)").has_slivers);
}

TEST_CASE("quantiles of the steps are near those of the density") {
  CHECK_NEAR(steps_of("exponential(rate=2)").quantile(0.5), std::numbers::ln2 / 2, 0.02);
}

}  // namespace
}  // namespace salvage::test
