#pragma once

#include "core/formula/log_form.hpp"
#include "core/sampler/recipe.hpp"

namespace salvage {

/// A target or a proposal: its density, and how to draw from it.
struct Distribution {
  Box support{};
  LogForm density{};  ///< zero outside the support
  std::function<std::vector<Expr>(Recipe&)> draw{};
  /// The log of the density's integral: 0 for the named families, and NaN if it cannot be computed.
  double log_mass = 0;
  std::string text{};  ///< with every parameter named; a long formula is cut short
  Digest identity{};   ///< of the parsed content, whatever the spacing or the order of arguments

  [[nodiscard]] size_t dimension() const { return support.size(); }
  [[nodiscard]] SamplerPtr sampler(Planner& planner) const;
};

/// The same distribution, with a density that integrates to 1.
Distribution normalised(Distribution distribution);

/// The condition that the variables lie in the box.
Expr inside(const Box& box);

/// "[0, 1] x [-2, 2]".
std::string box_text(const Box& box);

Box intersection(const Box& a, const Box& b);

}  // namespace salvage
