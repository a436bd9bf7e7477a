// What kernels share. Highway includes it once per SIMD path, hence the toggling guard.
#if defined(SALVAGE_VECTOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SALVAGE_VECTOR_INL
#undef SALVAGE_VECTOR_INL
#else
#define SALVAGE_VECTOR_INL
#endif

#include <hwy/highway.h>

#include "core/simd/lanes.hpp"
#include "core/simd/path.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;
using Vec = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;

#define SALVAGE_PATH_IF_TARGET(name, target, ...) HWY_TARGET == HWY_##target ? simd::Path::name:
inline constexpr simd::Path this_path =
    SALVAGE_VECTOR_PATHS(SALVAGE_PATH_IF_TARGET, ) simd::Path::scalar;

/// How many of a row's lanes one vector holds.
inline constexpr size_t width = hn::MaxLanes(Tag());

HWY_INLINE Vec load(const double* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Vec x, double* to) { hn::StoreU(x, Tag(), to); }
HWY_INLINE Vec splat(double x) { return hn::Set(Tag(), x); }
HWY_INLINE Vec zero() { return hn::Zero(Tag()); }
HWY_INLINE Vec as_number(Mask holds) { return hn::IfThenElseZero(holds, splat(1)); }
HWY_INLINE Vec squared(Vec x) { return x * x; }

/// Bit k is that of entry k.
HWY_INLINE uint64_t bits_of(Mask mask) {
  std::array<std::uint8_t, 8> bytes;
  hn::StoreMaskBits(Tag(), mask, bytes.data());
  return bytes[0];
}

/// Independent vectors, whose operations can overlap. They stay in registers only if every loop
/// over them is SALVAGE_UNROLLED.
template <size_t count>
using Vecs = std::array<Vec, count>;

/// The vectors of a row of lanes.
inline constexpr size_t in_a_row = lane_count / width;
using RowVecs = Vecs<in_a_row>;

#define SALVAGE_UNROLLED(index, count) \
  _Pragma("GCC unroll 8") for (size_t index = 0; (index) < (count); ++(index))

#define SALVAGE_INLINED __attribute__((always_inline))

template <size_t count>
HWY_INLINE Vecs<count> all_of(Vec x) {
  Vecs<count> all;
  SALVAGE_UNROLLED (c, count) all[c] = x;
  return all;
}

HWY_INLINE Lanes lanes_of(const RowVecs& row) {
  Lanes lanes;
  SALVAGE_UNROLLED (c, in_a_row) store(row[c], &lanes[c * width]);
  return lanes;
}

// The CPU's own minimum and maximum treat NaN and -0 differently from path to path.
HWY_INLINE Vec smaller(Vec a, Vec b) { return hn::IfThenElse(b < a, b, a); }
HWY_INLINE Vec larger(Vec a, Vec b) { return hn::IfThenElse(a < b, b, a); }

HWY_INLINE Vec vector_floor(Vec x) {
#if HWY_TARGET == HWY_SCALAR
  return Vec(std::floor(x.raw));
#else
  return hn::Floor(x);
#endif
}

/// a b + c with one rounding. Highway's scalar path would round twice.
HWY_INLINE Vec fused(Vec a, Vec b, Vec c) {
#if HWY_TARGET == HWY_SCALAR
  return Vec(std::fma(a.raw, b.raw, c.raw));
#else
  return hn::MulAdd(a, b, c);
#endif
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
