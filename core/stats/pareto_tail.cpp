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
    const auto next = std::find_if(tie, values.end(), [&](double x) { return x > *tie; });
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

// The sum of log(1 + slope x) over sorted x, with one log for eight of them. Products are held less
// 1, as (1 + a)(1 + b) - 1 = a + b + ab, which keeps the digits of small terms.
double total_of_logs(std::span<const double> sorted, double slope) {
  // Between these, the product of eight neither overflows nor is lost beside 1.
  constexpr double least_term = -0.25, largest_term = 1e30;
  const auto both = [](double a, double b) { return a + b + a * b; };
  double total = 0;
  for (; sorted.size() >= 8 && slope * sorted[7] > least_term && slope * sorted[7] < largest_term;
       sorted = sorted.subspan(8)) {
    const auto two = [&](size_t k) { return both(slope * sorted[k], slope * sorted[k + 1]); };
    total += std::log1p(both(both(two(0), two(2)), both(two(4), two(6))));
  }
  for (const double x : sorted) total += std::log1p(slope * x);
  return total;
}

double shape_of(const std::vector<double>& excesses) {
  const double n = real(excesses.size());
  const double quartile = quartile_of(excesses);
  if (!(quartile > 0) || !std::isfinite(excesses.back())) return unknown;

  const auto shape_at = [&](double theta) { return total_of_logs(excesses, -theta) / n; };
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

}  // namespace salvage
