#include "core/summary/bins.hpp"

namespace salvage {
namespace {

constexpr double fewest_bins = 8, most_bins = 48;

// A picture reaches so many interquartile ranges beyond the quartiles, if the values do.
constexpr double reach = 4;

}  // namespace

Bins::Bins(std::vector<double> values, double draws) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty()) return;
  std::sort(values.begin(), values.end());
  const auto at = [&](double p) {
    return values[static_cast<size_t>(p * real(values.size() - 1))];
  };
  double lower = values.front();
  double upper = values.back();
  if (const double spread = at(0.75) - at(0.25); spread > 0) {
    lower = std::max(lower, std::min(at(0.25) - reach * spread, at(0.02)));
    upper = std::min(upper, std::max(at(0.75) + reach * spread, at(0.98)));
  }
  const double wanted = std::clamp(std::round(2 * std::cbrt(draws)), fewest_bins, most_bins);
  is_whole =
      std::max(-lower, upper) < 1e15 &&
      std::all_of(values.begin(), values.end(), [](double x) { return salvage::is_whole(x); });
  if (is_whole) {
    const double span = std::ceil(upper) - std::floor(lower) + 1;
    start = std::floor(lower) - 0.5;
    width = span <= most_bins ? 1 : std::ceil(span / wanted);
    count = static_cast<size_t>(std::ceil(span / width));
  } else if (upper - lower > 1e-12 * std::max(-lower, upper)) {
    // A little wider, so that the largest is inside.
    start = lower;
    width = (upper - lower) / (wanted - 1e-3);
    count = static_cast<size_t>(wanted);
  } else {
    width = std::abs(lower) / 10;
    start = lower - width / 2;
  }
}

}  // namespace salvage
