// The headline study as a user would write it without salvage. Arguments: the replications, then
// the values of n. Prints the seconds, the proposals and the mean squared errors as JSON.
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numbers>
#include <random>
#include <vector>

namespace {

using Triple = std::array<double, 3>;

const double rho = 4 / (3 * std::numbers::sqrt3);
constexpr Triple truth{0, 3, 0.0724261042824};

void add(Triple& sums, double weight, double x) {
  sums[0] += weight * x;
  sums[1] += weight * x * x;
  sums[2] += weight * static_cast<double>(x >= 1.96);
}

class Study {
 public:
  // The squared errors of ar and iar are added to `errors`.
  void replicate(int n, std::array<Triple, 2>& errors) {
    Triple ar{};
    Triple iar{};
    draws_.clear();
    for (int missing = n; missing > 0;) {
      const double x = std::tan(std::numbers::pi * (uniform_(engine_) - 0.5));
      const double base = 3 + x * x;
      draws_.push_back({x, 8 * (1 + x * x) / (base * base)});
      if (uniform_(engine_) > draws_.back().w) continue;
      add(ar, 1, x);
      --missing;
    }
    const auto total = static_cast<double>(draws_.size());
    const double odds = (total - n) * rho / ((n - 1) * (1 - rho));
    add(iar, 1, draws_.back().x);
    draws_.pop_back();
    for (const auto& [x, w] : draws_) add(iar, w / (w + odds * (1 - w)), x);
    for (size_t k = 0; k < truth.size(); ++k) {
      errors[0][k] += (ar[k] / n - truth[k]) * (ar[k] / n - truth[k]);
      errors[1][k] += (iar[k] / n - truth[k]) * (iar[k] / n - truth[k]);
    }
    proposals += total;
  }

  double proposals = 0;

 private:
  struct Draw {
    double x, w;
  };
  std::mt19937_64 engine_{1995};
  std::uniform_real_distribution<double> uniform_;
  std::vector<Draw> draws_;
};

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) return 2;
  const int replications = std::atoi(argv[1]);
  Study study;
  std::vector<double> mse;
  const auto start = std::chrono::steady_clock::now();
  for (int arg = 2; arg < argc; ++arg) {
    const int n = std::atoi(argv[arg]);
    std::array<Triple, 2> errors{};
    for (int r = 0; r < replications; ++r) study.replicate(n, errors);
    for (size_t k = 0; k < truth.size(); ++k) {
      for (const Triple& estimator : errors) mse.push_back(estimator[k] / replications);
    }
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::printf(R"({"seconds": %.6f, "proposals": %.0f, "mse": [)", elapsed.count(), study.proposals);
  for (size_t k = 0; k < mse.size(); ++k) std::printf("%s%.9g", k == 0 ? "" : ", ", mse[k]);
  std::printf("]}\n");
}
