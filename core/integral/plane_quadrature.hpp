#pragma once

#include "core/integral/quadrature.hpp"

namespace salvage {

/// The integral of density x h over a box of one or two dimensions. In more, it is unknown: its
/// error is NaN.
Integral integrate(const LogForm& density, const Expr& h, const Box& support, Planner& planner);

}  // namespace salvage
