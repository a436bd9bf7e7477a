#pragma once

#include "core/geometry/surface.hpp"
#include "core/tiles/tiling.hpp"

namespace salvage {

/// Planes above a concave function, from its values alone.
///
/// At any point, kinks included, there is a plane above it whose slope along each axis lies between
/// the difference quotients on the two sides. A plane that is above all of those over a box is
/// above the function there.
class Tangents {
 public:
  /// `rounding` bounds the error of a value.
  Tangents(Surface concave, double rounding);

  struct Touch {
    Location point;
    double value = unknown;  ///< not finite if there is no plane there
    std::vector<Interval> slopes{};
  };

  /// Fills in the rest for each point.
  void touch(std::span<Touch> touches) const;

  /// Gives a tile its slopes and its height.
  void lay(const Touch& touch, Tiling::Tile& tile) const;

  [[nodiscard]] double work_each() const {
    return real(2 * surface_.dimension + 1) * surface_.work_each;
  }

 private:
  Surface surface_;
  double rounding_, step_;
};

}  // namespace salvage
