#pragma once

#include "core/density/distribution.hpp"

namespace salvage {

/// f/g, with what the two have in common cancelled. It means nothing where g is 0.
LogForm ratio_of(const LogForm& target, const LogForm& proposal);

/// The logarithm of a ratio as one formula for points of the box. Sums of densities, as in a
/// mixture, are divided term by term, so that they cancel too.
Expr log_ratio(const LogForm& ratio, const Box& box);

/// w = f / (M g) for points of the box, in the cheapest form that cannot overflow there. It is
/// negative or NaN where the target is.
Expr acceptance_weight(const LogForm& ratio, double log_bound, const Box& reach);

}  // namespace salvage
