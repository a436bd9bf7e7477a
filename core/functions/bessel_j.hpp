#pragma once

#include "core/formula/expr.hpp"

namespace salvage {

/// J of any real order. One that is not constant must be whole where it is negative.
Expr bessel_j(const Expr& order, const Expr& x);

}  // namespace salvage
