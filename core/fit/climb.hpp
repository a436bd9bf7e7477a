#pragma once

#include "core/geometry/surface.hpp"

namespace salvage {

/// A local maximum. Over the ellipsoid around it the function falls by about a half, as a normal's
/// logarithm does over one standard deviation.
struct Summit {
  Ellipsoid shape;
  double value;

  [[nodiscard]] double log_mass() const { return value + shape.log_volume(); }
};

struct Climb {
  double level = 0.25;      ///< the second difference from which slopes and curvatures are taken
  size_t most_steps = 100;  ///< with none, it only finds the shape at the start
  std::function<bool(const Location&, double value)> is_known{};  ///< so that it may stop early

  /// Newton's method on differences, in a frame that it adapts, so that no units matter. A step
  /// never crosses a valley. The function must not be NaN. The summit's axes are triangular.
  [[nodiscard]] Summit from(const Ellipsoid& start, const Surface& surface) const;
};

}  // namespace salvage
