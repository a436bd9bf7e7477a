// A better estimate of E[x^2] = 1 from your own sampler of a normal.
#include <cmath>
#include <cstdio>
#include <random>
#include <salvage/recycle.hpp>

int main() {
  std::mt19937_64 engine(1);
  std::vector<double> w, h;
  std::vector<std::uint8_t> accepted;
  for (int i = 0; i < 10'000; ++i) {
    const double x = std::cauchy_distribution()(engine);
    w.push_back((1 + x * x) * std::exp((1 - x * x) / 2) / 2);
    accepted.push_back(std::uniform_real_distribution()(engine) < w.back());
    h.push_back(x * x);
  }
  for (const char* estimator : {"ar", "rb"}) {
    const salvage::Estimate mean = salvage::estimate({w, accepted}, h, estimator);
    std::printf("%s %.4f +- %.4f\n", estimator, mean.value, mean.standard_error);
  }
  std::printf("first weight %g\n", salvage::weights({w, accepted})[0]);
}
