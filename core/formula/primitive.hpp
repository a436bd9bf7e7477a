#pragma once

#include "core/formula/interval.hpp"
#include "core/simd/vector_function.hpp"

namespace salvage {

/// The values that an argument can take.
using Range = const Interval&;

/// A function of one or two numbers, with all that proofs and kernels need of it. Only the name and
/// the value must be given. A function of one number ignores the second.
struct Primitive {
  using Slopes = std::array<Interval, 2>;
  using Formula = std::function<Expr(const Expr& a, const Expr& b)>;

  std::string_view name;  ///< in digests, so it never changes
  std::function<double(double a, double b)> value;

  /// Outside these it is NaN.
  std::array<Interval, 2> domain{};
  /// Without one, it must be monotone in each argument.
  std::function<Interval(const Primitive&, Range a, Range b)> range{};
  /// Without them, it must be convex or concave in each argument, with a slope that is monotone in
  /// the other.
  std::function<Slopes(Range a, Range b, Range value)> slopes{};
  /// In all its arguments together.
  bool is_concave = false;
  /// Whether it may have a kink or a jump there. Without this, it has none.
  std::function<bool(Range a, Range b)> has_corner{};
  /// All the places of those, if they are few enough to list.
  std::vector<double> knots{};

  /// Every way of computing it is within this many ulps of |value| + `size_of_parts`.
  double ulps = 4;
  std::function<double(Range a, Range b)> size_of_parts{};

  /// An equal formula of products, powers and exp, for a function that can overflow or underflow,
  /// or whose logarithm should cancel with others.
  std::function<std::optional<Expr>(const Expr& a, const Expr& b)> factored{};
  /// An equal sum of lgamma terms, for where those of two calls cancel.
  Formula in_log_gammas{};

  /// The batch kernel is `written_out` if there is one; or else `vector`, wherever
  /// `suits_vector`; or else `value`.
  Formula written_out{};
  simd::VectorFunction vector{};
  bool (*suits_vector)(double a, double b) = nullptr;
  double work = work::power;

  Digest identity{};  ///< of any table that it holds

  [[nodiscard]] Interval enclose(Range a, Range b) const;
  [[nodiscard]] Slopes partials(Range a, Range b, Range over) const;
  /// A bound on the rounding of a value in `over`.
  [[nodiscard]] double rounding(Range a, Range b, Range over) const;

  /// The hull of the values at the corners of a box, with their rounding.
  [[nodiscard]] Interval over_corners(Range a, Range b) const;
};

inline bool has_knots(const Expr& node) {
  return node.op() == Op::primitive && !node.primitive().knots.empty();
}

/// A primitive, ready to be called.
class PrimitiveFunction {
 public:
  explicit PrimitiveFunction(Primitive primitive);

  Expr operator()(const Expr& a) const { return Expr::apply(primitive_, {a}); }
  Expr operator()(const Expr& a, const Expr& b) const { return Expr::apply(primitive_, {a, b}); }
  const Primitive* operator->() const { return primitive_.get(); }

 private:
  std::shared_ptr<const Primitive> primitive_;
};

}  // namespace salvage
