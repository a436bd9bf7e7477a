#pragma once

#include "core/formula/log_form.hpp"

namespace salvage {

/// The rules behind take_log(). What they make of a formula fixes the draws that a seed gives, so
/// new rules go into the subclass in stable.cpp.
class LogTaker {
 public:
  explicit LogTaker(Ranges& ranges) : ranges_(ranges) {}
  virtual ~LogTaker() = default;

  virtual LogForm take(const Expr& formula);
  LogForm expand(const Expr& formula);
  /// How to compute a part of which the value is needed, and not the logarithm.
  virtual Expr evaluated(const Expr& formula) { return formula; }

 protected:
  virtual LogForm whole(const Expr& formula);
  /// The form of exp(term), if it can be taken apart.
  virtual std::optional<LogForm> exponential_of(const Expr& term);
  static LogForm times(LogForm a, const LogForm& b);
  LogForm of_sum(const Expr& formula);
  LogForm one_minus_exp(const Expr& d);
  [[nodiscard]] Ranges& ranges() const { return ranges_; }

 private:
  LogForm product(const Expr& formula);
  LogForm raised(const Expr& base, double exponent);
  LogForm raised(const Expr& base, const Expr& exponent);
  LogForm of_gamma(const Expr& formula);
  LogForm of_choice(const Expr& formula);

  Ranges& ranges_;
};

}  // namespace salvage
