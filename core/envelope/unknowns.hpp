#pragma once

#include "core/envelope/bulk.hpp"
#include "core/language/scope.hpp"
#include "core/language/syntax.hpp"

namespace salvage {

/// One ?, and the free coordinate t in which it is searched.
struct Unknown {
  enum class Kind { location, positive, probability };
  Syntax* node;
  std::string name;
  Kind kind = Kind::positive;
  bool whole = false;
  double step = 0.5;
  std::vector<double> trials{};  ///< values of t, the first guess first
  Syntax* mirror = nullptr;      ///< its twin across the diagonal of a matrix

  void set(double number) const {
    for (Syntax* place : {node, mirror != nullptr ? mirror : node})
      *place = {.number = number, .keyword = place->keyword};
  }

  [[nodiscard]] double value(double t) const {
    const double x = kind == Kind::location   ? t
                     : kind == Kind::positive ? std::exp(t)
                                              : 1 / (1 + std::exp(-t));
    return whole ? std::round(x) : x;
  }
};

/// They point into the syntax.
std::vector<Unknown> unknowns_in(Syntax& distribution, const Scope& scope, Planner& planner);

/// Sets its kind, its step and its trials, from its name and from where the target lies.
void choose_trials(Unknown& unknown, const Axis& support, const Bulk& bulk);

}  // namespace salvage
