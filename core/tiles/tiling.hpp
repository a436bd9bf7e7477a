#pragma once

#include "core/geometry/ellipsoid.hpp"
#include "core/planning/planner.hpp"
#include "core/sampler/sampler.hpp"

namespace salvage {

/// The exponential of a line over a stretch, which may have one infinite end.
struct Ramp {
  Axis stretch;
  double slope = 0;

  /// The end at which it is highest.
  [[nodiscard]] double top() const { return slope > 0 ? stretch.upper : stretch.lower; }
  /// With a height of 1 there.
  [[nodiscard]] double mass() const;
  [[nodiscard]] double mean() const;
  [[nodiscard]] double variance() const;
};

/// Boxes in a frame, each with the exponential of a plane above the target there. The planes are
/// all level, or else none of their slopes is 0.
struct Tiling {
  struct Tile {
    std::vector<Ramp> ramps;
    double log_height = 0;  ///< at its highest corner

    [[nodiscard]] double log_mass() const;
  };

  Ellipsoid frame;
  double log_volume = 0;  ///< of a unit of the frame
  std::vector<Tile> tiles;

  /// The integral of the envelope, which is the bound M.
  [[nodiscard]] double log_mass() const;
  [[nodiscard]] bool is_level() const { return tiles[0].ramps[0].slope == 0; }

  /// Its columns are the point and then log g, where g is the envelope over its mass. On an axis of
  /// `support` that the tiles keep within, so does rounding.
  [[nodiscard]] SamplerPtr sampler(const Box& support, Planner& planner) const;

  void fields(Fields& field);
};

}  // namespace salvage
