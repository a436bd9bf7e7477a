#pragma once

#include "core/base/common.hpp"
#include "salvage/moments.hpp"

namespace salvage {

/// By two passes. The column must be readable up to a whole row.
Moments moments_of(const double* x, size_t count);

/// The moments of x and of a baseline y on the same replications, with the joint central sums that
/// the error of their comparison needs.
struct PairedMoments {
  Moments x, y;
  double xy = 0, xxy = 0, xyy = 0, xxyy = 0;

  /// Of as many pairs as `of_y` counts, which are the moments of y.
  static PairedMoments of(const double* x, const double* y, const Moments& of_y);

  PairedMoments& operator+=(const PairedMoments& other);

  /// With every sum taken about (x.mean + dx, y.mean + dy) instead of the means.
  [[nodiscard]] PairedMoments about(double dx, double dy) const;

  friend bool operator==(const PairedMoments&, const PairedMoments&) = default;
};

}  // namespace salvage
