#pragma once

#include "core/formula/log_form.hpp"
#include "core/sampler/recipe.hpp"

namespace salvage {

/// A density in the form that can be evaluated furthest.
struct CarefulDensity {
  LogForm density;
  Box support;          ///< without any far tail that still cannot be
  std::string warning;  ///< about such a tail
  /// It has loops where the form as typed has long sums written out, so it is far quicker; and
  /// whether that is all that it is for.
  bool is_quicker = false, is_only_quicker = false;
};

/// A target or a proposal: its density, and how to draw from it.
struct Distribution {
  Box support{};
  LogForm density{};  ///< zero outside the support
  std::function<std::vector<Expr>(Recipe&)> draw{};
  /// The log of the density's integral: 0 for the named families, and NaN if it cannot be computed.
  double log_mass = 0;
  std::string text{};  ///< with every parameter named; a long formula is cut short
  Digest identity{};   ///< of the parsed content, whatever the spacing or the order of arguments

  bool draws_from_steps = false;         ///< in some part, for want of a sampler of its own
  bool draws_itself = false;             ///< so well that no envelope is built for it
  std::vector<std::string> variables{};  ///< the user's names for them, if any
  std::vector<std::string> warnings{};
  std::vector<double>
      cut_ends{};  ///< of a support in one dimension, beyond which the density goes on
  /// For where no bound can be proved with `density`, which is as it was typed.
  std::optional<CarefulDensity> careful{};

  /// Takes on what is to be said of a distribution that is a part of this one.
  void inherit(const Distribution& part);

  [[nodiscard]] size_t dimension() const { return support.size(); }
  /// Of its variables: the user's, or else x, or x1, x2, ...
  [[nodiscard]] std::vector<std::string> coordinates() const;
  /// A companion is one more column.
  [[nodiscard]] SamplerPtr sampler(Planner& planner, const Recipe::Companion& companion = {}) const;
};

/// The same distribution, in its careful form if it has one.
Distribution carefully(Distribution distribution);

/// The same distribution, with a density that integrates to 1.
Distribution normalised(Distribution distribution);

/// The condition that the variables lie in the box.
Expr inside(const Box& box);

/// "[0, 1] x [-2, 2]".
std::string box_text(const Box& box);

Box intersection(const Box& a, const Box& b);

}  // namespace salvage
