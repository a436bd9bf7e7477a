#include "core/log/log_audit.hpp"

#include "core/stats/special.hpp"

namespace salvage {
namespace {

// Bernstein's bound on the chance of so large a sum of centred terms, each at most `size`. Unlike a
// z-score it holds in a short log too.
bool is_implausible(double sum, double variance, double size = 1) {
  return sum * sum > 2 * 11 * (variance + size * std::abs(sum) / 3);  // e^-11, twice, is 3e-5
}

}  // namespace

void LogAudit::add(double w, bool accepted) {
  changes_ += real(rows_ > 0 && accepted != previous_);
  previous_ = accepted;
  rows_ += 1;
  accepted_ += real(accepted);
  sum_w_ += w;
  sum_ww_ += w * w;
  residual_w_ += (real(accepted) - w) * w;
  spread_ += w * (1 - w);
  spread_w_ += w * (1 - w) * w;
  spread_ww_ += w * (1 - w) * w * w;
}

// Wald and Wolfowitz's count of runs, or for one change the exact chance.
bool LogAudit::is_sorted() const {
  const double rejected = rows_ - accepted_;
  const double log_orders =
      log_gamma(rows_ + 1) - log_gamma(accepted_ + 1) - log_gamma(rejected + 1);
  if (changes_ == 1 && std::min(accepted_, rejected) > 1) return log_orders > 10;
  const double expected = 2 * accepted_ * rejected / rows_;
  return changes_ < expected &&
         is_implausible(expected - changes_, expected * (expected - 1) / (rows_ - 1), 2);
}

std::vector<std::string> LogAudit::flag_warnings() const {
  if (accepted_ == rows_) {
    // The chance of no rejection is at most exp(-sum of (1 - w)).
    if (rows_ - sum_w_ < 5) return {};
    return {fmt::format(
        "every row is accepted, though about {:.0f} rejections were to be expected: the log "
        "probably holds only the accepted draws, so there is nothing to recycle, and of the "
        "estimates only ar, and rb which equals it, can be trusted; log every proposal",
        rows_ - sum_w_)};
  }
  std::vector<std::string> warnings;
  const double excess = accepted_ - sum_w_;
  const double centre = spread_ > 0 ? spread_w_ / spread_ : 0;
  const double trend = residual_w_ - centre * excess;
  const double covariance_of_flags = residual_w_ + sum_ww_ - mean_w() * accepted_;
  const bool wrong_trend = is_implausible(trend, std::max(spread_ww_ - centre * spread_w_, 1e-6),
                                          std::max(centre, 1 - centre));
  if (wrong_trend && covariance_of_flags < -0.5 * (sum_ww_ - mean_w() * sum_w_)) {
    warnings.emplace_back(
        "the flags are implausible given w: rows with a large w are accepted least often, "
        "so the column probably marks rejections, or w is the chance of rejection");
  } else if (is_implausible(excess, spread_)) {
    warnings.push_back(fmt::format(
        "the flags are implausible given w: {:.0f} rows are accepted, against {:.0f} expected; "
        "probably w "
        "is not f/(M g) with the M that the sampler used, or some {} rows were left out",
        accepted_, sum_w_, excess > 0 ? "rejected" : "accepted"));
  } else if (wrong_trend) {
    warnings.emplace_back(
        "the flags are implausible given w: they do not follow it as they should; probably "
        "the columns are out of step, or w is not the chance that the sampler used");
  }
  if (is_sorted()) {
    warnings.emplace_back(
        "the log seems to be sorted or grouped by its flags: the last row has a role of its "
        "own, so keep the rows in the order drawn");
  }
  return warnings;
}

std::optional<std::string> LogAudit::rate_warning(double acceptance_rate) const {
  const double variance = std::max(sum_ww_ - mean_w() * sum_w_, 0.0);
  if (!is_implausible(sum_w_ - rows_ * acceptance_rate, variance)) return std::nullopt;
  return fmt::format(
      "the acceptance rate {} is implausible, as w averages {:.4g}, and a wrong one biases iar, "
      "iar_rescaled and mis; it is 1/M only if the target is normalised",
      acceptance_rate, mean_w());
}

}  // namespace salvage
