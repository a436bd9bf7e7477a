// How much does recycling gain for P(x > 1) under a normal target?
#include <cmath>
#include <cstdio>
#include <salvage/study.hpp>

int main() {
  const salvage::CallableStudy study{
      .log_target = [](double x) { return -x * x / 2; },
      .proposal = "laplace(0, 1)",
      .log_bound = std::log(2) + 0.5,
      .n = 20,
      .functions = {{.h = [](double x) { return x > 1 ? 1.0 : 0.0; },
                     .truth = std::erfc(1 / std::sqrt(2)) / 2}},
  };
  for (const auto& result : salvage::run_study(study, {.seed = 1, .replications = 50'000})) {
    std::printf("%s %.6f +- %.6f, reduction %.1f%%\n", result.estimator.c_str(), result.mse,
                result.mse_se, result.reduction);
  }
}
