#pragma once

#include "core/sampler/sampler.hpp"

namespace salvage {

/// The place and the unit of each axis, by which a search can be the same in metres and in parsecs.
struct AxisScales {
  /// From the medians and quartiles of pilot draws. An axis of ordinary size keeps 0 and 1.
  AxisScales(const PointSampler& sampler, size_t dimension);

  /// How many units a coordinate is from its centre.
  [[nodiscard]] double distance(size_t axis, double x) const {
    return std::abs(x - centres[axis]) / units[axis];
  }

  std::vector<double> centres, units;
};

}  // namespace salvage
