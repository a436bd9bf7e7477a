#pragma once

#include "core/density/rounding.hpp"
#include "core/scheme/draws.hpp"

namespace salvage {

/// The error for a w above 1.
struct BoundViolated : Error {
  BoundViolated(const Error& error, std::vector<double> its_point, double its_w)
      : Error(error), point(std::move(its_point)), w(its_w) {}

  std::vector<double> point;
  double w;
};

/// Sets each flag to u <= w. Every w is checked first: one that is NaN, negative or above 1 is an
/// error that names the point, and the bound that it needs in place of exp(log_bound).
void accept_or_reject(const Draws& draws, const double* u, size_t count, size_t dimension,
                      double log_bound, const std::vector<std::string>& names = {});

/// Ends each lane of some rows at its last wanted acceptance, or after `rows_left` rows. What comes
/// after gets w = 0 and no flag. Lowers both counts, and adds the rows kept to `kept`.
void cut_lanes(const Draws& draws, size_t rows, Lanes& wanted, Lanes& rows_left, Lanes& kept);

/// The number of flags that are set in some rows.
double count_flags(const double* accepted, size_t rows);

/// Moves the accepted entries of a column of whole rows to its front, and counts them.
size_t keep_accepted(double* column, const double* accepted, size_t count);

}  // namespace salvage
