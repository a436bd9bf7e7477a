// Each value counts as 1 if it is above the median, which no heavy tail can upset. Sums of those
// over blocks of 2, 4, 8, ... then vary more than binomials do if the values are sorted, drift, or
// come from a chain. Chains that take turns show at the lag of their number.
#include "core/log/row_order.hpp"

#include <bit>

namespace salvage {
namespace {

// A variance that is up by less moves a standard error by under a tenth.
constexpr double harmful_inflation = 1.2;

// Each length of block raises a false alarm with a chance of about e^-13 at most.
constexpr double log_odds = 13;

// With fewer blocks, or a smaller variance in each, their squares are far from chi-square.
constexpr size_t fewest_blocks = 4;
constexpr double least_variance = 0.4;

// There are thousands of lags, so each needs longer odds.
constexpr size_t longest_lag = 2048, values_for_lags = 32'768;
constexpr double lag_log_odds = 19, harmful_correlation = 0.1;

constexpr size_t values_for_a_median = 1001;

// The median or the value below it: whichever parts the values more evenly, where many are tied.
double middle_of(size_t count, ValueReader read) {
  std::vector<double> some;
  size_t start = 0;
  read([&](std::span<const double> values) {
    for (size_t j = 0; (j = some.size() * count / values_for_a_median) < start + values.size();)
      some.push_back(values[j - start]);
    start += values.size();
  });
  std::sort(some.begin(), some.end());
  const auto [first, last] = std::equal_range(some.begin(), some.end(), some[some.size() / 2]);
  return first - some.begin() > some.end() - last ? first[-1] : *first;
}

bool repeats_at_a_lag(std::span<const std::uint8_t> values) {
  values = values.first(std::min(values.size(), values_for_lags));
  std::vector<uint64_t> bits(values.size() / 64 + 2);
  double ones = 0;
  for (size_t j = 0; j < values.size(); ++j) {
    bits[j / 64] |= uint64_t{values[j]} << (j % 64);
    ones += values[j];
  }
  const double p = ones / real(values.size());
  for (size_t lag = 2; lag <= std::min(values.size() / 4, longest_lag); ++lag) {
    const size_t words = (values.size() - lag) / 64;
    double changes = 0;
    for (size_t k = 0; k < words; ++k) {
      const uint64_t* const later = &bits[k + lag / 64];
      changes +=
          std::popcount(bits[k] ^ (later[0] >> (lag % 64) | later[1] << 1U << (63 - lag % 64)));
    }
    // Bernstein's bound. Each value is in two pairs, which at most doubles the variance.
    const double expected = 64 * real(words) * 2 * p * (1 - p);
    const double missing = expected - changes;
    const double variance = expected * (2 - 6 * p * (1 - p));
    if (missing > harmful_correlation * expected &&
        square(missing) > 2 * lag_log_odds * (variance + 2 * missing / 3))
      return true;
  }
  return false;
}

bool clusters_in_blocks(std::span<const std::uint8_t> values) {
  std::vector<uint32_t> sums(values.size() / 2);
  for (size_t j = 0; j < 2 * sums.size(); ++j) sums[j / 2] += values[j];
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

}  // namespace

bool looks_dependent(size_t count, ValueReader read) {
  if (count < 2 * fewest_blocks) return false;
  const double middle = middle_of(count, read);
  std::vector<std::uint8_t> are_above(count);
  std::uint8_t* next = are_above.data();
  read([&](std::span<const double> values) {
    next = std::transform(values.begin(), values.end(), next,
                          [middle](double value) { return value > middle; });
  });
  return clusters_in_blocks(are_above) || repeats_at_a_lag(are_above);
}

}  // namespace salvage
