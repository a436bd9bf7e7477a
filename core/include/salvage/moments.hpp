#pragma once

#include <cstdint>
#include <limits>

namespace salvage {

/// Count, mean, range and central sums of a sample. Two samples merge without loss of accuracy,
/// however large the mean (Chan, Golub and LeVeque; Pebay).
struct Moments {
  std::uint64_t count = 0;
  double mean = 0;
  double m2 = 0;  ///< sum of (x - mean)^2
  double m3 = 0;  ///< sum of (x - mean)^3
  double m4 = 0;  ///< sum of (x - mean)^4
  double min = std::numeric_limits<double>::infinity();
  double max = -std::numeric_limits<double>::infinity();

  Moments& operator+=(const Moments& other);

  /// The unbiased sample variance; NaN for fewer than two values.
  [[nodiscard]] double variance() const;
  /// The standard error of the mean.
  [[nodiscard]] double standard_error() const;

  friend bool operator==(const Moments&, const Moments&) = default;
};

}  // namespace salvage
