#pragma once

#include "core/geometry/surface.hpp"
#include "core/tiles/tiling.hpp"

namespace salvage {

struct Plane {
  double at_origin = infinity;
  Location slopes{};

  /// A mean of two planes above a function is above it too. At a kink it may be better than any
  /// tangent.
  [[nodiscard]] Plane blended(const Plane& other, double share) const {
    return {std::lerp(at_origin, other.at_origin, share),
            shifted(slopes, shifted(other.slopes, slopes, -1), share)};
  }
};

/// Planes above a concave function, from its values alone.
///
/// At any point, kinks included, there is a plane above it. A step forward along each axis bounds
/// one of its slopes from below, and a step back along all of them bounds their sum from above. A
/// plane that is above every such plane over a box is above the function there.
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

  /// The plane of a touch for the box of this tile.
  static Plane plane_of(const Touch& touch, const Tiling::Tile& tile);

  /// Gives a tile its slopes and its height.
  /// With `is_final` the slopes are rounded to a few digits, which are short to store.
  void lay(const Plane& plane, Tiling::Tile& tile, bool is_final = false) const;

  [[nodiscard]] double work_each() const {
    return real(surface_.dimension + 2) * surface_.work_each;
  }

 private:
  Surface surface_;
  double rounding_, step_;
};

}  // namespace salvage
