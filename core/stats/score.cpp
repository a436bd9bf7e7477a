#include "core/stats/score.hpp"

namespace salvage {

Score score(const Tally::Output& output, double truth) {
  const PairedMoments& central = output.moments;
  const double n = real(central.x.count);
  const bool has_truth = !std::isnan(truth);
  Score result;
  if (n == 0) return result;
  result.mean = central.x.mean + (has_truth ? truth : 0);
  // Squares, or fourth powers, of errors this small are lost.
  const auto underflows = [&](double least) {
    const double size = std::max(-central.x.min, central.x.max);
    return size > 0 && size < least;
  };
  if (underflows(1e-150)) return result;
  result.variance = central.x.variance();

  // The squared errors a of the estimator and b of the baseline are the data from here on.
  const PairedMoments sums = has_truth ? central.about(-central.x.mean, -central.y.mean) : central;
  const double a = sums.x.m2 / n;
  const double b = sums.y.m2 / n;
  const auto error_of_mean = [&](double variance) {
    return n < 2 || !std::isfinite(variance) || underflows(1e-70)
               ? unknown
               : std::sqrt(std::max(variance, 0.0) / (n - 1));
  };
  const double a_se = error_of_mean(sums.x.m4 / n - a * a);
  // An error of rounding size is no error. Estimates that are all alike and all wrong tell nothing
  // of their spread: they come from an event too rare to have been seen.
  const double rounding = square(1e-14 * result.mean);
  if (n >= 2)
    result.relative_error = a <= rounding ? 0 : central.x.min < central.x.max ? a_se / a : unknown;
  if (has_truth) {
    result.bias = central.x.mean;
    result.bias_se = central.x.standard_error();
    result.mse = a;
    result.mse_se = a_se;
  } else {
    result.variance_se = a_se;
  }
  if (b > rounding) {
    // By the delta method a/b varies as (a - ratio b)/b, in which the pairing cancels much.
    const double ratio = a / b;
    const bool is_baseline = central.x == central.y;
    result.reduction = 100 * (1 - ratio);
    result.reduction_se =
        100 / b *
        error_of_mean(
            is_baseline ? 0 : (sums.x.m4 - 2 * ratio * sums.xxyy + ratio * ratio * sums.y.m4) / n);
    result.is_worse = result.reduction < -3 * result.reduction_se - 1e-6 && n >= 30;
  } else {
    result.is_worse = a > 1e6 * rounding && a > 3 * a_se && n >= 30;
  }
  result.baseline_misses =
      has_truth && n >= 30 && b > rounding &&
      std::abs(central.y.mean) > 6 * central.y.standard_error() + 1e-9 * std::abs(truth);
  if (output.intervals > 0) {
    result.coverage = real(output.covered) / real(output.intervals);
    result.coverage_se =
        std::sqrt(result.coverage * (1 - result.coverage) / real(output.intervals));
  }
  const double furthest = std::max(central.x.max - central.x.mean, central.x.mean - central.x.min);
  result.has_outlier = n >= 500 && a > rounding && square(square(furthest)) > 0.5 * central.x.m4;
  return result;
}

}  // namespace salvage
