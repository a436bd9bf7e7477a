#pragma once

#include "core/formula/linear.hpp"

// What can be taken out of a loop over the rows of data.

namespace salvage {

/// The sum over rows, with as little as possible left in loops. A likelihood that has sufficient
/// statistics leaves nothing.
Linear summed_over_rows(const Linear& body, size_t rows, const Expr& counts);

/// The condition that another holds in every row.
Expr in_all_rows(const Expr& condition, size_t rows);

}  // namespace salvage
