#pragma once

#include "core/formula/linear.hpp"
#include "core/formula/ranges.hpp"

namespace salvage {

/// An equal sum in which lgamma(a + c) and lgamma(a + d) are no longer subtracted.
Linear with_gamma_ratios(const Linear& sum, Ranges& ranges);

}  // namespace salvage
