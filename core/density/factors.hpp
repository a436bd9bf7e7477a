#pragma once

#include "core/formula/log_form.hpp"

namespace salvage {

/// A part of a product whose variables occur in no other part.
struct Factor {
  uint64_t variables = 0;  ///< as in Expr::variables
  LogForm form{};

  [[nodiscard]] bool uses(size_t variable) const { return (variables >> variable & 1U) != 0; }
};

/// Splits a function on a box into such parts, so that each can be searched or integrated in fewer
/// dimensions. Every variable is in one part, and those of `linked` are in the same.
std::vector<Factor> independent_factors(const LogForm& form, const Box& box, uint64_t linked = 0);

/// A factor on its own axes, with its variables numbered from 0.
struct Marginal {
  Marginal(const Factor& factor, const Box& whole);

  LogForm form;
  Box box;
  std::vector<Expr> renumbering;  ///< for substitute()
};

}  // namespace salvage
