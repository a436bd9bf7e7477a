#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// The shape k of the generalised Pareto law of the largest values of a sample, above the least of
/// them, by the method of Zhang and Stephens (2009). Moments of order 1/k and up are infinite. NaN
/// if there are too few values, or too many ties, to tell.
double pareto_shape(std::vector<double> largest);

}  // namespace salvage
