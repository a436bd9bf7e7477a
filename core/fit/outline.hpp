#pragma once

#include "core/fit/terrain.hpp"

namespace salvage {

/// Roughly where the mass of a target with one mode lies, and how much it is.
struct Outline {
  Ellipsoid bulk;  ///< its mean and covariance
  double log_integral;
};

/// By importance sampling. It is an error if the target is improper.
Outline outline_of(const Quarry& quarry);

/// The same error, without the outline.
void check_is_proper(const Quarry& quarry);

}  // namespace salvage
