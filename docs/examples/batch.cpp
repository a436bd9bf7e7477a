// E[x^2] = 1 under a normal target that is C++.
#include <cstdio>
#include <salvage/salvage.hpp>

int main() {
  const salvage::BatchFunction log_density{[](const salvage::Batch& points, std::span<double> out) {
    for (std::size_t j = 0; j < points.size(); ++j) out[j] = -points[j][0] * points[j][0] / 2;
  }};
  const salvage::Problem problem{.target = salvage::BatchTarget{log_density},
                                 .proposal = "laplace(0, 1)",
                                 .log_bound = "log(2) + 1/2"};
  const auto result = salvage::estimate({.problem = problem, .n = 10'000, .h = {"x^2"}, .seed = 1});
  for (const salvage::EstimateRow& row : result.estimates)
    std::printf("%s %.4f +- %.4f\n", row.estimator.c_str(), row.estimate, row.se);
}
