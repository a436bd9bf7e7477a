#include "core/log/log_audit.hpp"

#include "core/stats/special.hpp"

namespace salvage {
namespace {

// Bernstein's bound on the chance of so large a sum of centred terms, each at most `size`. Unlike a
// z-score it holds in a short log too.
bool is_implausible(double sum, double variance, double size = 1) {
  return sum * sum > 2 * 11 * (variance + size * std::abs(sum) / 3);  // e^-11, twice, is 3e-5
}

// Values of w run up to 1 if there are so many distinct ones, and the highest is this near. In a
// short log it is enough that they are untied, and span more than the gap.
constexpr size_t kept_values = 8;
constexpr double run_top = 0.95;

// Rounding to a few digits ties the values below 1 as well. The ones must outnumber the three
// highest of those together threefold, and by a few more, so that chance cannot do it.
constexpr double pile_ratio = 3, least_pile = 5;

}  // namespace

void LogAudit::note_high(double w) {
  if (w == 1) {
    ones_ += 1;
    return;
  }
  highest_[w] += 1;
  if (highest_.size() > kept_values) highest_.erase(highest_.begin());
}

void LogAudit::add(std::span<const double> w, const std::uint8_t* accepted) {
  const auto least_kept = [&] {
    return highest_.size() < kept_values ? 0 : highest_.begin()->first;
  };
  double least = least_kept();
  for (const double one : w) {
    if (one < least) continue;
    note_high(one);
    least = least_kept();
  }
  // Local copies stay in registers.
  Sums sums = sums_;
  unsigned previous = rows_ > 0 || w.empty() ? previous_ : accepted[0];
  unsigned flags = 0;
  unsigned changes = 0;
  for (size_t j = 0; j < w.size(); ++j) {
    flags += accepted[j];
    changes += accepted[j] ^ std::exchange(previous, accepted[j]);
    const double spread = w[j] * (1 - w[j]);
    sums.w += w[j];
    sums.ww += w[j] * w[j];
    sums.residual_w += (accepted[j] - w[j]) * w[j];
    sums.spread += spread;
    sums.spread_w += spread * w[j];
    sums.spread_ww += spread * w[j] * w[j];
  }
  sums_ = sums;
  previous_ = static_cast<std::uint8_t>(previous);
  rows_ += real(w.size());
  accepted_ += flags;
  changes_ += changes;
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
    if (rows_ - sums_.w < 5) return {};
    return {fmt::format(
        "every row is accepted, though about {:.0f} rejections were to be expected: the log "
        "probably holds only the accepted draws, so there is nothing to recycle, and of the "
        "estimates only ar, and rb which equals it, can be trusted; log every proposal",
        rows_ - sums_.w)};
  }
  std::vector<std::string> warnings;
  const double excess = accepted_ - sums_.w;
  const double centre = sums_.spread > 0 ? sums_.spread_w / sums_.spread : 0;
  const double trend = sums_.residual_w - centre * excess;
  const double covariance_of_flags = sums_.residual_w + sums_.ww - mean_w() * accepted_;
  const bool wrong_trend =
      is_implausible(trend, std::max(sums_.spread_ww - centre * sums_.spread_w, 1e-6),
                     std::max(centre, 1 - centre));
  if (wrong_trend && covariance_of_flags < -0.5 * (sums_.ww - mean_w() * sums_.w)) {
    warnings.emplace_back(
        "the flags are implausible given w: rows with a large w are accepted least often, "
        "so the column probably marks rejections, or w is the chance of rejection");
  } else if (is_implausible(excess, sums_.spread)) {
    warnings.push_back(fmt::format(
        "the flags are implausible given w: {:.0f} rows are accepted, against {:.0f} expected; "
        "probably w "
        "is not f/(M g) with the M that the sampler used, or some {} rows were left out",
        accepted_, sums_.w, excess > 0 ? "rejected" : "accepted"));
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

std::optional<std::string> LogAudit::clipping_warning() const {
  if (highest_.size() < kept_values) return std::nullopt;
  double beside = 0;
  std::for_each_n(highest_.rbegin(), 3, [&](const auto& entry) { beside += entry.second; });
  const double top = highest_.rbegin()->first;
  const bool runs_up = top >= run_top || (beside == 3 && 1 - top <= top - highest_.begin()->first);
  if (!runs_up || ones_ <= pile_ratio * beside + least_pile) return std::nullopt;
  return fmt::format(
      "w is exactly 1 in {:.0f} of {:.0f} rows, beside values that run up to 1: probably it was "
      "clipped, "
      "as by min(1, f/(M g)). Unless f/g is flat there, M is too small, the draws do not follow "
      "the target, "
      "and every estimate is biased; log the ratio unclipped, or raise M",
      ones_, rows_);
}

std::optional<std::string> LogAudit::rate_warning(double acceptance_rate) const {
  const double variance = std::max(sums_.ww - mean_w() * sums_.w, 0.0);
  if (!is_implausible(sums_.w - rows_ * acceptance_rate, variance)) return std::nullopt;
  return fmt::format(
      "the acceptance rate {} is implausible, as w averages {:.4g}, and a wrong one biases iar, "
      "iar_rescaled and mis; it is 1/M only if the target is normalised",
      acceptance_rate, mean_w());
}

}  // namespace salvage
