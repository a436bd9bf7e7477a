#pragma once

#include "core/geometry/ellipsoid.hpp"
#include "core/sampler/sampler.hpp"

namespace salvage {

/// A multivariate t distribution in a mixture.
struct WeightedT {
  double weight;
  double df;        ///< at least 2
  Ellipsoid shape;  ///< with triangular axes
};

/// The weights need not sum to 1.
SamplerPtr t_mixture_sampler(const std::vector<WeightedT>& parts);

}  // namespace salvage
