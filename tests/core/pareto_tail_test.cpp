#include "core/stats/pareto_tail.hpp"

#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

constexpr size_t count = 3000;

// To the quantiles of a generalised Pareto law.
double fitted_shape(double shape, double scale = 1) {
  std::vector<double> values;
  for (size_t j = 0; j < count; ++j)
    values.push_back(scale * std::expm1(-shape * std::log1p(-real(j) / count)) / shape);
  return ParetoTail(values, 20).shape;
}

TEST_CASE("a fit gives back the shape, on any scale") {
  for (const double shape : {-0.9, -0.3, 1e-9, 0.5, 2.0}) {
    CAPTURE(shape);
    // One standard error of a fit to random values.
    CHECK(std::abs(fitted_shape(shape) - shape) < (1 + std::abs(shape)) / std::sqrt(count));
    for (const double scale : {1e-100, 1e100})
      CHECK_NEAR(fitted_shape(shape, scale), fitted_shape(shape), 1e-9, 1);
  }
}

// The method's grid does not reach so large a shape. The figure is NumPy's, with a log for each
// value.
TEST_CASE("values whose products would overflow are fitted as the method says") {
  CHECK_NEAR(fitted_shape(12), 10.194298171655108, 1e-12);
}

}  // namespace
}  // namespace salvage::test
