#include "core/scheme/acceptance.hpp"

#include "core/base/text.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/scheme/acceptance.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// Returns whether every w is in [0, 1]. Read as integers, the bits of just those lie from 0 to the
// bits of 1, so any other sets the sign of itself or of the difference.
bool set_flags(const double* w, const double* u, double* accepted, size_t count) {
  const hn::RebindToSigned<Tag> integers;
  auto signs = hn::Zero(integers);
  for (size_t j = 0; j < count; j += width) {
    const Vec chance = load(w + j);
    const auto bits = hn::BitCast(integers, chance);
    signs = hn::Or3(signs, bits, hn::BitCast(integers, splat(1)) - bits);
    store(as_number(load(u + j) <= chance), accepted + j);
  }
  return hn::AllFalse(integers, signs < hn::Zero(integers));
}

uint64_t accept_rows_below(const double* floors, const double* u, size_t count, double* accepted) {
  uint64_t below = 0;
  for (size_t row = 0; row < count; row += lane_count) {
    uint64_t of_row = 0;
    SALVAGE_UNROLLED (c, in_a_row) {
      const size_t j = row + c * width;
      const Mask is_below = load(u + j) <= load(floors + j);
      store(as_number(is_below), accepted + j);
      of_row |= bits_of(is_below) << c * width;
    }
    below |= of_row << row;
  }
  return below;
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {
namespace {

Error violation(double w, const std::string& place, double log_bound) {
  if (std::isnan(w) || w < 0) {
    return invalid(
        fmt::format("the target is {} at {}", w < 0 ? "negative" : "not a number", place),
        "correct it, or exclude that point with lower= and upper=");
  }
  const double log_needed = log_bound + std::log(w);
  return invalid(fmt::format("the bound {} is violated at {}, where w = {:.10g}",
                             from_log(log_bound), place, w),
                 fmt::format("that point needs a bound of at least {} (log_bound = {:.12g}); the "
                             "supremum may be higher still",
                             from_log(log_needed), log_needed));
}

}  // namespace

BatchBits accept_below(const double* floors, const double* u, size_t count, double* accepted) {
  BatchBits above{};
  for (size_t j = 0; j < count; j += 64) {
    const size_t length = std::min<size_t>(64, count - j);
    above[j / 64] = ~SALVAGE_DISPATCH(accept_rows_below)(floors + j, u + j, length, accepted + j) &
                    ~uint64_t{0} >> (64 - length);
  }
  return above;
}

void accept_or_reject(const Draws& draws, const double* u, size_t count, size_t dimension,
                      double log_bound, const std::vector<std::string>& names) {
  const size_t padded = rows_for(count) * lane_count;
  if (padded > count) std::fill(draws.w + count, draws.w + padded, 0.0);
  if (SALVAGE_DISPATCH(set_flags)(draws.w, u, draws.accepted, padded)) return;
  for (size_t j = 0; j < count; ++j) {
    double& w = draws.w[j];
    if (w >= 0 && w <= 1 + w_slack) {
      w = std::min(w, 1.0);
      continue;
    }
    const std::vector<double> point = draws.point(j, dimension);
    if (w > 1) throw BoundViolated(violation(w, point_text(point, names), log_bound), point, w);
    throw violation(w, point_text(point, names), log_bound);
  }
}

}  // namespace salvage
#endif
