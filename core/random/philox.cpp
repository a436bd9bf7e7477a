#include "core/random/philox.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/random/philox.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

void fill_uniforms(const Positions& at, uint32_t sub_counter, double* first, double* second) {
  for (size_t j = 0; j < rows_for(at.count) * lane_count; ++j) {
    Stream stream = at.stream(j, sub_counter);
    first[j] = stream.uniform();
    second[j] = stream.uniform();
  }
}

#else

// Each 32-bit word sits in the low half of a 64-bit lane. The high half holds rubbish, which the
// multiplication ignores, so no round has to mask it.
using WordTag = hn::ScalableTag<uint64_t>;
using Words = hn::Vec<WordTag>;

HWY_INLINE Words words(uint64_t word) { return hn::Set(WordTag(), word); }

HWY_INLINE Words multiply(Words a, Words b) {
  const hn::ScalableTag<uint32_t> halves;
  return hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, b));
}

// The bits of Stream::to_uniform: 52 of them go into the fraction of a number in [1, 2).
HWY_INLINE Vec to_uniform(Words high, Words low) {
  const Words top =
      hn::OrAnd(words(0x3FF0000000000000), hn::ShiftLeft<20>(high), words(0x000FFFFFFFF00000));
  const Words bits = hn::OrAnd(top, hn::ShiftRight<12>(low), words(0xFFFFF));
  return hn::BitCast(Tag(), bits) - splat(1 - 0x1p-53);
}

// Several independent chains hide the latency of the multiplications.
template <size_t chains>
HWY_INLINE void blocks(const Positions& at, uint64_t counter, size_t j, double* first,
                       double* second) {
  const bool across = at.layout == Layout::across;
  std::array<Words, chains> x0, x1, x2, x3;
#pragma GCC unroll 4
  for (size_t c = 0; c < chains; ++c) {
    const size_t entry = j + c * width;
    const Words position = at.subset != nullptr ? hn::LoadU(WordTag(), at.subset + entry)
                                                : hn::Iota(WordTag(), 0) + words(entry);
    x0[c] = words(counter) + (across ? hn::ShiftRight<3>(position) : position);
    x2[c] = words(at.replication) + (position & words(across ? lane_count - 1 : 0));
    x1[c] = hn::ShiftRight<32>(x0[c]);
    x3[c] = hn::ShiftRight<32>(x2[c]);
  }
#pragma GCC unroll 10
  for (uint64_t round = 0; round < 10; ++round) {
    const Words key0 = words(at.key + round * 0x9E3779B9);
    const Words key1 = words((at.key >> 32U) + round * 0xBB67AE85);
#pragma GCC unroll 4
    for (size_t c = 0; c < chains; ++c) {
      const Words product0 = multiply(x0[c], words(0xD2511F53));
      const Words product1 = multiply(x2[c], words(0xCD9E8D57));
      x0[c] = hn::Xor3(hn::ShiftRight<32>(product1), x1[c], key0);
      x2[c] = hn::Xor3(hn::ShiftRight<32>(product0), x3[c], key1);
      x1[c] = product1;
      x3[c] = product0;
    }
  }
#pragma GCC unroll 4
  for (size_t c = 0; c < chains; ++c) {
    store(to_uniform(x0[c], x1[c]), first + j + c * width);
    store(to_uniform(x2[c], x3[c]), second + j + c * width);
  }
}

void fill_uniforms(const Positions& positions, uint32_t sub_counter, double* first,
                   double* second) {
  const Positions at = positions;  // a copy, which the stores cannot alias
  const uint64_t counter = at.proposal + sub_counter * proposal_limit;
  const size_t end = rows_for(at.count) * lane_count;
  constexpr size_t chains = HWY_TARGET == HWY_AVX3 ? 4 : 3;
  size_t j = 0;
  for (; j + chains * width <= end; j += chains * width)
    blocks<chains>(at, counter, j, first, second);
  for (; j + 2 * width <= end; j += 2 * width) blocks<2>(at, counter, j, first, second);
  if (j < end) blocks<1>(at, counter, j, first, second);
}

#endif

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void fill_uniforms(const Positions& at, uint32_t sub_counter, double* first, double* second) {
  SALVAGE_DISPATCH(fill_uniforms)(at, sub_counter, first, second);
}

}  // namespace salvage
#endif
