// Each value counts as 1 if it is above the median, which no heavy tail can upset. Sums of those
// over blocks of 2, 4, 8, ... then vary more than binomials do if the values are sorted, drift, or
// come from a chain or from several whose steps are interleaved.
#include "core/log/row_order.hpp"

namespace salvage {
namespace {

// A variance that is up by less moves a standard error by under a tenth.
constexpr double harmful_inflation = 1.2;

// Each length of block raises a false alarm with a chance of about e^-13 at most.
constexpr double log_odds = 13;

// With fewer blocks, or a smaller variance in each, their squares are far from chi-square.
constexpr size_t fewest_blocks = 4;
constexpr double least_variance = 0.4;

constexpr size_t values_for_a_median = 1001;

// The median or the value below it: whichever parts the values more evenly, where many are tied.
double middle_of(std::span<const double> values) {
  std::vector<double> some;
  for (size_t k = 0; k < values_for_a_median; ++k)
    some.push_back(values[k * values.size() / values_for_a_median]);
  std::sort(some.begin(), some.end());
  const auto [first, last] = std::equal_range(some.begin(), some.end(), some[some.size() / 2]);
  return first - some.begin() > some.end() - last ? first[-1] : *first;
}

}  // namespace

bool looks_dependent(std::span<const double> values) {
  if (values.size() < 2 * fewest_blocks) return false;
  const double middle = middle_of(values);
  std::vector<uint32_t> sums(values.size() / 2);
  for (size_t j = 0; j < 2 * sums.size(); ++j) sums[j / 2] += values[j] > middle ? 1U : 0U;
  for (size_t length = 2; sums.size() >= fewest_blocks; length *= 2) {
    double mean = 0;
    for (const uint32_t sum : sums) mean += sum;
    mean /= real(sums.size());
    double squares = 0;
    for (const uint32_t sum : sums) squares += square(sum - mean);
    const double variance = mean * (1 - mean / real(length));
    const double degrees = real(sums.size() - 1);
    // Laurent and Massart's bound on a chi-square, widened by the kurtosis of a rare count.
    const double t = log_odds * (1 + std::max(0.5 / variance - 3 / real(length), 0.0));
    if (variance >= least_variance &&
        squares / variance >
            std::max(harmful_inflation * degrees, degrees + 2 * std::sqrt(degrees * t) + 2 * t))
      return true;
    for (size_t k = 0; 2 * k + 1 < sums.size(); ++k) sums[k] = sums[2 * k] + sums[2 * k + 1];
    sums.resize(sums.size() / 2);
  }
  return false;
}

}  // namespace salvage
