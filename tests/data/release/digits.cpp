// Every digit that the released headers give, in both layouts and where a lane outgrows its tile.
#include <cmath>
#include <cstdio>
#include <salvage/recycle.hpp>
#include <salvage/study.hpp>

int main() {
  using Case = std::pair<double, std::uint64_t>;
  for (const auto& [sd, n] : {Case{1, 20}, Case{1, 5000}, Case{0.002, 3}}) {
    const salvage::CallableStudy study{
        .log_target = [sd = sd](double x) { return -x * x / (2 * sd * sd); },
        .proposal = "laplace(0, 1)",
        .log_bound = std::log(2) + 0.5,
        .n = n,
        .functions = {{[](double x) { return x * x; }, sd * sd}, {[](double x) { return x; }}},
        .estimators = {"rb", "iar", "ar"},
        .log_integral = std::log(sd * std::sqrt(2 * M_PI))};
    for (const auto& [function, estimator, mean, bias, bias_se, variance, mse, mse_se, reduction,
                      reduction_se, acceptance] :
         salvage::run_study(study, {.seed = 3, .replications = 700})) {
      std::printf("%zu %s %a %a %a %a\n", function, estimator.c_str(), mean, variance, reduction,
                  acceptance);
    }
  }

  salvage::Stream stream = salvage::stream_of(1, 1);
  std::vector<double> w;
  std::vector<std::uint8_t> accepted;
  while (w.size() < 5001) {
    w.push_back(stream.uniform());
    accepted.push_back(stream.uniform() < w.back() ? 1 : 0);
  }
  for (const char* estimator : {"ar", "iar", "iar_rescaled", "mis", "snis", "rb"}) {
    auto [value, error, lower, upper, worth, heavy_tail, few_draws] =
        salvage::estimate({w, accepted, 0.5}, w, estimator);
    std::printf("%a %a %a %a %a\n", value, error, lower, upper,
                salvage::weights({w, accepted, 0.5}, estimator)[4999]);
  }
}
