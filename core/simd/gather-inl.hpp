// Reads rows of a table into vectors. Whole pairs are loaded, as gather instructions are slower.
#if defined(SALVAGE_GATHER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SALVAGE_GATHER_INL
#undef SALVAGE_GATHER_INL
#else
#define SALVAGE_GATHER_INL
#endif

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

#if HWY_TARGET != HWY_SCALAR
// From every other one of these rows.
template <class D>
HWY_INLINE hn::Vec<D> pairs_of(D tag, const Quad* const* rows, size_t column) {
  if constexpr (hn::MaxLanes(D()) == 2) {
    return hn::LoadU(tag, rows[0]->values.data() + column);
  } else {
    const hn::Half<D> half;
    return hn::Combine(tag, pairs_of(half, rows + hn::MaxLanes(half), column),
                       pairs_of(half, rows, column));
  }
}
#endif

/// The four columns of table[stride indices[0]], table[stride indices[1]], ...
template <class Index>
HWY_INLINE std::array<Vec, 4> gather(const Quad* table, const Index* indices, size_t stride = 1) {
  std::array<const Quad*, width> rows;
#pragma GCC unroll 8
  for (size_t k = 0; k < width; ++k) rows[k] = table + stride * indices[k];
  std::array<Vec, 4> columns;
#pragma GCC unroll 2
  for (size_t k = 0; k < 4; k += 2) {
#if HWY_TARGET == HWY_SCALAR
    columns[k] = splat(rows[0]->values[k]);
    columns[k + 1] = splat(rows[0]->values[k + 1]);
#else
    const Vec even = pairs_of(Tag(), rows.data(), k), odd = pairs_of(Tag(), rows.data() + 1, k);
    columns[k] = hn::InterleaveLower(Tag(), even, odd);
    columns[k + 1] = hn::InterleaveUpper(Tag(), even, odd);
#endif
  }
  return columns;
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
