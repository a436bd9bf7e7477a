// Packs the chosen entries of a vector. Highway's own Compress copies its table at every call.
#if defined(SALVAGE_COMPRESS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SALVAGE_COMPRESS_INL
#undef SALVAGE_COMPRESS_INL
#else
#define SALVAGE_COMPRESS_INL
#endif

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

/// Writes them in order, and counts them. It may write up to a whole vector.
HWY_INLINE size_t store_chosen(Vec x, Mask is_chosen, double* out) {
#if HWY_TARGET == HWY_AVX3
  store(Vec{_mm512_mask_compress_pd(x.raw, is_chosen.raw, x.raw)}, out);
  return hn::CountTrue(Tag(), is_chosen);
#elif HWY_TARGET == HWY_AVX2
  // For each mask, the halves of the chosen entries.
  alignas(32) static constexpr auto orders = [] {
    std::array<std::array<int, 2 * width>, 1U << width> all{};
    for (size_t mask = 0; mask < all.size(); ++mask) {
      for (size_t half = 0, next = 0; half < 2 * width; ++half) {
        if ((mask >> (half / 2) & 1U) != 0) all[mask][next++] = static_cast<int>(half);
      }
    }
    return all;
  }();
  const auto mask = static_cast<size_t>(_mm256_movemask_pd(is_chosen.raw));
  const __m256i order = hn::Load(hn::ScalableTag<int>(), orders[mask].data()).raw;
  store(Vec{_mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(x.raw), order))}, out);
  return hn::CountTrue(Tag(), is_chosen);
#else
  std::array<double, width> values;
  store(x, values.data());
  const uint64_t bits = bits_of(is_chosen);
  size_t count = 0;
  SALVAGE_UNROLLED (k, width) {
    out[count] = values[k];
    count += bits >> k & 1U;
  }
  return count;
#endif
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
