#pragma once

#include "core/density/distribution.hpp"

namespace salvage {

/// A stretch with less of the mass is left alone. Those of the arcsine law have less.
inline constexpr double noticeable_share = 1e-7;

/// A stretch of one axis, from an edge or a pole to `limit`, in which draws do not get their own
/// value: doubles cannot tell its points apart, or cannot hold them.
struct Blur {
  size_t axis;
  double edge, limit;

  [[nodiscard]] bool holds(double x) const {
    return std::min(edge, limit) <= x && x <= std::max(edge, limit);
  }
};

/// Those at the edges of a distribution that may hold a noticeable share of it.
std::vector<Blur> blurs_of(const Distribution& distribution);

}  // namespace salvage
