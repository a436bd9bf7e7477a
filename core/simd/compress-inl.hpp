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
#else
  std::array<double, width> values;
  std::array<std::uint8_t, 8> bits;
  store(x, values.data());
  hn::StoreMaskBits(Tag(), is_chosen, bits.data());
  size_t count = 0;
  SALVAGE_UNROLLED (k, width) {
    out[count] = values[k];
    count += size_t{bits[0]} >> k & 1U;
  }
  return count;
#endif
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
