#include "core/stats/pareto_tail.hpp"

namespace salvage {

double pareto_shape(std::vector<double> largest) {
  if (largest.size() <= 20) return unknown;
  std::sort(largest.begin(), largest.end());
  std::vector<double> excesses;
  for (size_t j = 1; j < largest.size(); ++j) excesses.push_back(largest[j] - largest[0]);
  const double n = real(excesses.size());
  const double quartile = excesses[excesses.size() / 4];
  if (!(quartile > 1e-15 * largest.back()) || !std::isfinite(excesses.back())) return unknown;

  const auto shape_at = [&](double theta) {
    double sum = 0;
    for (const double excess : excesses) sum += std::log1p(-theta * excess);
    return sum / n;
  };
  // The mean of theta = -k / scale over a grid, weighted by the profile likelihood.
  const int points = 30 + static_cast<int>(std::sqrt(n));
  std::vector<std::pair<double, double>> profile;
  for (int j = 1; j <= points; ++j) {
    const double theta = 1 / excesses.back() + (1 - std::sqrt(points / (j - 0.5))) / (3 * quartile);
    const double shape = shape_at(theta);
    if (shape != 0) profile.emplace_back(n * (std::log(-theta / shape) - shape - 1), theta);
  }
  const double best = std::max_element(profile.begin(), profile.end())->first;
  double total = 0;
  double weighted = 0;
  for (const auto& [log_likelihood, theta] : profile) {
    total += std::exp(log_likelihood - best);
    weighted += std::exp(log_likelihood - best) * theta;
  }
  return shape_at(weighted / total);
}

}  // namespace salvage
