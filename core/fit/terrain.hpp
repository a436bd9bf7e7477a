#pragma once

#include "core/fit/warp.hpp"
#include "core/geometry/surface.hpp"

namespace salvage {

/// A target that is known by its values.
struct Quarry {
  Surface log_density;  ///< it is never called outside the support
  Box support;
  std::vector<std::string> names;  ///< of the coordinates
  std::vector<Location> starts{};  ///< the user's, near modes
  bool is_formula = false;
  std::vector<Location> hints{};  ///< guesses at modes
  /// For each axis, values at which something may happen.
  std::vector<std::vector<double>> landmarks{};
};

/// Its log density in warped coordinates, and what has been seen of that.
class Terrain {
 public:
  /// It is 0 outside `of_interest`. The quarry must outlive this.
  Terrain(const Quarry& its_quarry, Warp its_warp, Box of_interest);
  Terrain(const Terrain&) = delete;
  Terrain& operator=(const Terrain&) = delete;

  [[nodiscard]] size_t dimension() const { return kept.size(); }
  /// Where the density is no number, this is -infinity.
  [[nodiscard]] const Surface& surface() const { return surface_; }
  /// As the target gives them.
  std::vector<double> raw_values(const Points& ys);

  [[nodiscard]] Points to_x(const Points& ys) const;
  /// A point on or beyond a limit is moved just inside.
  [[nodiscard]] Location to_y(Location x) const;

  /// The highest of some points.
  struct Sighting {
    double value = -infinity;
    Location y{};
    size_t axis = 0;
  };

  const Quarry& quarry;
  const Warp warp;
  const Box kept;
  Sighting remote;  ///< where doubles end: far out, or beside a limit
  double evaluations = 0;

 private:
  [[nodiscard]] std::optional<size_t> remote_axis(std::span<const double> x) const;

  Box inland_;  // what is not remote
  Program to_x_, to_y_;
  Surface surface_;
};

}  // namespace salvage
