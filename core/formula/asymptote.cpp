#include "core/formula/asymptote.hpp"

namespace salvage {
namespace {

// The supremum of i^p (log i)^q over i >= start, and a little more for rounding.
double supremum(double p, double q, double start) {
  if (std::pair(p, q) > std::pair(0.0, 0.0)) return infinity;
  const double log_i = p < 0 ? std::max(std::log(start), q / -p) : std::log(start);
  return std::exp(p * log_i + q * std::log(log_i)) * (1 + 1e-12) + 1e-300;
}

// Its coefficient, when it is measured in the order of `unit`.
Interval in_units_of(const Asymptote& a, const Asymptote& unit, double start) {
  const double p = a.power - unit.power;
  const double q = a.log_power - unit.log_power;
  if (p == 0 && q == 0) return a.coefficient;
  return a.coefficient * Interval{1 / supremum(-p, -q, start), supremum(p, q, start)};
}

class Analysis {
 public:
  explicit Analysis(double start) : start_(start) {}

  Asymptote of(const Expr& formula) {
    if (formula.is_constant()) return {Interval::point(formula.value())};
    if (formula.op() == Op::variable) return {{1, 1}, 1};
    if (const auto* known = done_.find(formula.digest())) return *known;
    std::array<Asymptote, 3> args;
    for (size_t k = 0; k < formula.args().size(); ++k) args.at(k) = of(formula.arg(k));
    return done_.add(formula.digest(), combined(formula, args));
  }

 private:
  [[nodiscard]] Interval range(const Asymptote& a) const { return in_units_of(a, {}, start_); }

  static bool outgrows(const Asymptote& a, const Asymptote& b) {
    return b.coefficient.is_zero() ||
           (!a.coefficient.is_zero() &&
            std::pair(a.power, a.log_power) > std::pair(b.power, b.log_power));
  }

  // An operation that commutes with a common positive factor.
  [[nodiscard]] Asymptote in_common(Op op, const Asymptote& a, const Asymptote& b) const {
    Asymptote unit =
        outgrows(a, b) == (op != Op::min || a.coefficient.lo <= 0 || b.coefficient.lo <= 0) ? a : b;
    unit.coefficient = enclose(op, in_units_of(a, unit, start_), in_units_of(b, unit, start_));
    return unit;
  }

  static Asymptote product(const Asymptote& a, const Asymptote& b) {
    return {a.coefficient * b.coefficient, a.power + b.power, a.log_power + b.log_power};
  }

  static Asymptote raised(const Asymptote& a, double exponent) {
    return {enclose(Op::pow, a.coefficient, Interval::point(exponent)), a.power * exponent,
            a.log_power * exponent};
  }

  // log(c i^p) = (p + log c / log i) log i
  [[nodiscard]] Asymptote logarithm(const Asymptote& a) const {
    if (a.power == 0 || a.log_power != 0) return {enclose(Op::log, range(a))};
    return in_common(Op::add, {Interval::point(a.power), 0, 1}, {enclose(Op::log, a.coefficient)});
  }

  // exp(-c i^p) falls faster than any power; i^-16 will do.
  [[nodiscard]] Asymptote exponential(const Asymptote& a) const {
    const double rate = -a.coefficient.hi;
    if (a.power == 0 && a.log_power == 1 && a.coefficient.is_point()) return {{1, 1}, -rate};
    if (!(a.power > 0 && a.log_power >= 0 && rate > 0)) return {enclose(Op::exp, range(a))};
    const double crest = std::max(start_, std::pow(16 / (rate * a.power), 1 / a.power));
    return {
        {0, std::exp(16 * std::log(crest) - rate * std::pow(crest, a.power)) * (1 + 1e-9) + 1e-300},
        -16};
  }

  [[nodiscard]] Asymptote combined(const Expr& formula,
                                   const std::array<Asymptote, 3>& args) const {
    const auto& [a, b, c] = args;
    switch (formula.op()) {
      case Op::add:
      case Op::subtract:
      case Op::min:
      case Op::max: return in_common(formula.op(), a, b);
      case Op::less:
      case Op::less_equal: return {in_common(formula.op(), a, b).coefficient};
      case Op::negate:
      case Op::abs: return {enclose(formula.op(), a.coefficient), a.power, a.log_power};
      case Op::multiply: return product(a, b);
      case Op::divide: return product(a, raised(b, -1));
      case Op::sqrt: return raised(a, 0.5);
      case Op::pow:
        return formula.arg(1).is_constant() ? raised(a, formula.arg(1).value())
                                            : exponential(product(b, logarithm(a)));
      case Op::exp: return exponential(a);
      case Op::log: return logarithm(a);
      case Op::floor: return in_common(Op::add, a, {{-1, 0}});
      case Op::select: {
        if (range(a).surely() || range(a).never()) return range(a).surely() ? b : c;
        Asymptote unit = outgrows(b, c) ? b : c;
        unit.coefficient = hull(in_units_of(b, unit, start_), in_units_of(c, unit, start_));
        return unit;
      }
      default: {
        std::array<Interval, 3> ranges;
        for (size_t k = 0; k < formula.args().size(); ++k) ranges.at(k) = range(args.at(k));
        return {enclose(formula, ranges)};
      }
    }
  }

  double start_;
  ByDigest<Asymptote> done_;
};

}  // namespace

Asymptote Asymptote::of(const Expr& formula, double start) { return Analysis(start).of(formula); }

bool Asymptote::sum_diverges() const {
  return !coefficient.partial && coefficient.lo > 0 &&
         (power > -1 + 1e-12 || (power == -1 && log_power >= -1));
}

// By the integral test.
double Asymptote::sum_beyond(double start) const {
  if (coefficient.partial) return infinity;
  if (coefficient.hi <= 0) return 0;
  if (power == -1 && log_power < -1 - 1e-12)
    return coefficient.hi * std::pow(std::log(start), log_power + 1) / -(log_power + 1);
  if (power >= -1 - 1e-12) return infinity;
  const Asymptote unit{{}, log_power > 0 ? (power - 1) / 2 : power};
  return in_units_of(*this, unit, start).hi * std::pow(start, unit.power + 1) / -(unit.power + 1);
}

}  // namespace salvage
