#pragma once

#include "core/scheme/draws.hpp"

// What the readers of draws do with their flags.

namespace salvage {

/// Ends each lane of some rows at its last wanted acceptance, or after `rows_left` rows. What comes
/// after gets w = 0 and no flag. Lowers both counts, and adds the rows kept to `kept`.
void cut_lanes(const Draws& draws, size_t rows, Lanes& wanted, Lanes& rows_left, Lanes& kept);

/// The number of flags that are set in some rows.
double count_flags(const double* accepted, size_t rows);

/// Moves the accepted entries of a column of whole rows to its front, and counts them.
size_t keep_accepted(double* column, const double* accepted, size_t count);

}  // namespace salvage
