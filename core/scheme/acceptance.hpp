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

/// One bit for each entry of a batch.
using BatchBits = std::array<uint64_t, batch_size / 64>;

/// Sets the flags of whole rows of a batch to u <= floor, and returns which of the `count` are not
/// set.
BatchBits accept_below(const double* floors, const double* u, size_t count, double* accepted);

}  // namespace salvage
