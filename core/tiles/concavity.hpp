#pragma once

#include "core/formula/ranges.hpp"

namespace salvage {

/// Whether rules of composition show that a formula, wherever it is finite in the box, equals a
/// function that is concave on a convex set.
bool is_concave(const Expr& formula, const Box& box);

}  // namespace salvage
