#include "core/stats/pareto_tail.hpp"

namespace salvage {
namespace {

// The variance is infinite from a shape of 1/2. That of an exponential tail is 0, with a standard
// error of 1/sqrt(count), and so many of those leave about one sample in a hundred flagged.
constexpr double heavy_shape = 0.5, standard_errors = 2.5;

// The excesses over the least value. Tied values are spread evenly down to the value below them, as
// if they had been rounded up: a heap of ties would pass for a short scale with a long tail.
std::vector<double> excesses_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  std::vector<double> excesses;
  for (auto tie = values.begin(); tie != values.end();) {
    const auto next = std::upper_bound(tie, values.end(), *tie);
    for (auto one = tie; tie != values.begin() && one != next; ++one) {
      const double below = (*tie - tie[-1]) * real(next - one - 1) / real(next - tie);
      excesses.push_back(*tie - values[0] - below);
    }
    tie = next;
  }
  return excesses;
}

double quartile_of(const std::vector<double>& sorted) {
  return sorted[(sorted.size() + 2) / 4 - 1];
}

double shape_of(const std::vector<double>& excesses) {
  const double n = real(excesses.size());
  const double quartile = quartile_of(excesses);
  if (!(quartile > 0) || !std::isfinite(excesses.back())) return unknown;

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

}  // namespace

size_t ParetoTail::values_for(double sample_size) {
  return 1 + static_cast<size_t>(std::ceil(std::min(sample_size / 5, 3 * std::sqrt(sample_size))));
}

ParetoTail::ParetoTail(std::vector<double> largest, size_t fewest) {
  const double least_size =
      largest.empty() ? 0 : std::abs(*std::min_element(largest.begin(), largest.end()));
  const std::vector<double> excesses = excesses_of(std::move(largest));
  count = excesses.size();
  // Differences in the last bits are rounding, and no tail.
  if (count >= fewest && quartile_of(excesses) > 1e-14 * least_size) shape = shape_of(excesses);
}

bool ParetoTail::is_heavy() const {
  return shape > heavy_shape && shape * std::sqrt(real(count)) > standard_errors;
}

double keep_largest(std::vector<double>& values, size_t size) {
  if (values.size() <= size) return -infinity;
  const auto last = values.begin() + static_cast<std::ptrdiff_t>(size - 1);
  std::nth_element(values.begin(), last, values.end(), std::greater<>());
  const double least = *last;
  values.resize(size);
  return least;
}

}  // namespace salvage
