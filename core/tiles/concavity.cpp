// The rules are those of disciplined convex programming (Grant, Boyd and Ye 2006): a convex
// function that rises keeps convexity, one that falls turns concavity into it, and any takes an
// affine one.
#include "core/tiles/concavity.hpp"

#include "core/formula/linear.hpp"
#include "core/formula/primitive.hpp"
#include "core/geometry/decompositions.hpp"

namespace salvage {
namespace {

// Eigenvalues of a matrix with a unit diagonal have the right sign beyond this.
constexpr double sure_eigenvalue = 1e-13;

struct Curvature {
  bool convex = false, concave = false;

  [[nodiscard]] bool is_affine() const { return convex && concave; }
  [[nodiscard]] Curvature operator-() const { return {concave, convex}; }
  [[nodiscard]] Curvature operator+(const Curvature& other) const {
    return {convex && other.convex, concave && other.concave};
  }
};

constexpr Curvature affine{true, true};

// Its coefficients, if a formula is affine and has no data.
std::optional<Location> slopes_of(const Expr& formula, size_t dimension) {
  Location slopes(dimension);
  for (const auto& [value, coefficient] : Linear::of(formula).terms()) {
    if (value.op() != Op::variable) return std::nullopt;
    slopes[value.index()] += coefficient;
  }
  return slopes;
}

Curvature of_quadratic_form(Square form) {
  for (size_t i = 0; i < form.size; ++i) {
    const double unit = std::sqrt(std::abs(form(i, i)));
    // A variable that is in no product adds nothing.
    if (unit == 0 && length_of(form.row(i)) > 0) return {};
    if (unit == 0) form(i, i) = unknown;
    for (size_t j = 0; j < form.size && unit > 0; ++j) {
      form(i, j) /= unit;
      form(j, i) /= unit;
    }
  }
  const auto is_definite = [&](double sign) {
    Square signed_form = form;
    for (double& entry : signed_form.entries) entry = std::isnan(entry) ? 1 : sign * entry;
    return Spectrum(signed_form).values[0] > sure_eigenvalue;
  };
  return {is_definite(1), is_definite(-1)};
}

class Prover {
 public:
  explicit Prover(const Box& box) : ranges_(box), dimension_(box.size()) {}

  Curvature of(const Expr& formula) {
    if (formula.variables() == 0 || formula.op() == Op::variable) return affine;
    if (const auto* known = known_.find(formula.digest())) return *known;
    const Curvature found = by_rule(formula);
    return known_.add(formula.digest(), found);
  }

  Expr simplified(const Expr& formula) { return ranges_.simplify(formula); }

 private:
  Curvature times(const Expr& factor, const Curvature& curvature) {
    const Interval range = ranges_.of(factor);
    return range.lo >= 0 || curvature.is_affine() ? curvature
           : range.hi <= 0                        ? -curvature
                                                  : Curvature{};
  }

  // Squares and products of affine formulas may be definite together where they are not alone.
  Curvature of_sum(const Expr& formula) {
    Curvature termwise = affine;
    Curvature others = affine;
    Square form(dimension_);
    for (const auto& [value, coefficient] : Linear::of(formula).terms()) {
      const Curvature own = coefficient > 0 ? of(value) : -of(value);
      termwise = termwise + own;
      const bool is_square = value.op() == Op::pow && value.arg(1).is(2);
      std::optional<Location> a;
      std::optional<Location> b;
      if (is_square || value.op() == Op::multiply) {
        a = slopes_of(value.arg(0), dimension_);
        b = is_square ? a : slopes_of(value.arg(1), dimension_);
      }
      if (!a || !b) {
        others = others + own;
        continue;
      }
      for (size_t i = 0; i < dimension_; ++i) {
        for (size_t j = 0; j < dimension_; ++j)
          form(i, j) += coefficient * ((*a)[i] * (*b)[j] + (*a)[j] * (*b)[i]);
      }
    }
    if (termwise.convex || termwise.concave) return termwise;
    return others + of_quadratic_form(form);
  }

  // Of a convex function that rises with the size of its argument.
  bool has_convex_size(const Expr& a) { return of(a).is_affine() || (times(a, of(a)).convex); }

  // The root of a sum of squares is a norm.
  bool is_squared_norm(const Expr& formula) {
    const Linear sum = Linear::of(formula);
    const std::vector<Linear::Term> terms = sum.terms();
    return sum.constant >= 0 &&
           std::all_of(terms.begin(), terms.end(), [&](const Linear::Term& term) {
             return term.coefficient > 0 && term.value.op() == Op::pow && term.value.arg(1).is(2) &&
                    has_convex_size(term.value.arg(0));
           });
  }

  Curvature of_power(const Expr& base, double exponent) {
    const bool is_positive = ranges_.of(base).lo >= 0;
    if (exponent > 0 && std::fmod(exponent, 2) == 0) return {has_convex_size(base), false};
    if (exponent >= 0.5 && is_squared_norm(base)) return {true, false};
    if (exponent >= 1) return {is_positive && of(base).convex, false};
    if (exponent > 0) return {false, of(base).concave};
    return {is_positive && of(base).concave, false};
  }

  Curvature of_product(const Expr& a, const Expr& b) {
    if (a.variables() == 0) return times(a, of(b));
    if (b.variables() == 0) return times(b, of(a));
    return a.digest() == b.digest() ? of_power(a, 2) : Curvature{};
  }

  // Where the other choice is no number, the first says what the function is.
  Curvature of_choice(const Expr& condition, const Expr& yes, const Expr& no) {
    if (no.is_constant() && std::isnan(no.value())) return of(yes);
    if (no.is(-infinity)) return {false, of(yes).concave};
    return condition.variables() == 0 ? of(yes) + of(no) : Curvature{};
  }

  Curvature of_primitive(const Expr& call) {
    const Curvature a = of(call.arg(0));
    const bool takes_affine = a.is_affine() && of(call.args().back()).is_affine();
    return {false, takes_affine && call.primitive().is_concave};
  }

  Curvature by_rule(const Expr& formula) {
    const Expr& a = formula.arg(0);
    const Expr& b = formula.args().back();
    switch (formula.op()) {
      case Op::add:
      case Op::subtract:
      case Op::negate: return of_sum(formula);
      case Op::multiply: return of_product(a, b);
      case Op::divide:
        if (b.variables() == 0) return times(b, of(a));
        return a.variables() == 0 ? times(a, of_power(b, -1)) : Curvature{};
      case Op::pow:
        if (b.is_constant()) return of_power(a, b.value());
        return {a.variables() == 0 && ranges_.of(a).lo > 0 && of(b).is_affine(), false};
      case Op::sqrt: return of_power(a, 0.5);
      case Op::abs: return {has_convex_size(a), false};
      case Op::exp:
      case Op::expm1: return {of(a).convex, false};
      case Op::log:
        if (a.op() == Op::erfc) return {false, of(a.arg(0)).is_affine()};
        [[fallthrough]];
      case Op::log1p: return {false, of(a).concave};
      case Op::lgamma: return {of(a).is_affine() && ranges_.of(a).lo >= 0, false};
      case Op::max:
      case Op::log_add_exp: return {(of(a) + of(b)).convex, false};
      case Op::min: return {false, (of(a) + of(b)).concave};
      case Op::select: return of_choice(a, formula.arg(1), b);
      case Op::row_sum: return times(b, of(a));
      case Op::primitive: return of_primitive(formula);
      default: return {};
    }
  }

  Ranges ranges_;
  size_t dimension_;
  ByDigest<Curvature> known_;
};

}  // namespace

bool is_concave(const Expr& formula, const Box& box) {
  Prover prover(box);
  return prover.of(prover.simplified(formula)).concave;
}

}  // namespace salvage
