#include "core/random/philox.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/random/philox.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

void fill_one_by_one(const Positions& at, uint32_t sub_counter, double* first, double* second) {
  for (size_t j = 0; j < rows_for(at.count) * lane_count; ++j) {
    Stream stream = at.stream(j, sub_counter);
    first[j] = stream.uniform();
    second[j] = stream.uniform();
  }
}

#if HWY_TARGET == HWY_SCALAR

void fill_uniforms(const Positions& at, uint32_t sub_counter, double* first, double* second) {
  fill_one_by_one(at, sub_counter, first, second);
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
HWY_INLINE Vec to_uniform(Words bits) {
  return hn::BitCast(Tag(), hn::ShiftRight<12>(bits) | words(0x3FF0000000000000)) -
         splat(1 - 0x1p-53);
}

constexpr size_t rounds = 10;

// What all entries of a batch have in common.
struct Shared {
  std::array<std::array<uint64_t, 2>, rounds> keys;
  uint64_t counter_high;
};

// Several independent chains hide the latency of the multiplications. `counter` and `replication`
// give the two halves of the counter of an entry.
template <size_t chains, class Counter, class Replication>
HWY_INLINE void blocks(const Shared& shared, const Counter& counter, const Replication& replication,
                       size_t j, double* first, double* second) {
  std::array<Words, chains> x0, x1, x2, x3;
#pragma GCC unroll 4
  for (size_t c = 0; c < chains; ++c) {
    x0[c] = counter(j + c * width);
    x2[c] = replication(j + c * width);
    x1[c] = words(shared.counter_high);
    x3[c] = hn::ShiftRight<32>(x2[c]);
  }
#pragma GCC unroll 10
  for (size_t round = 0; round < rounds; ++round) {
    const Words key0 = words(shared.keys[round][0]), key1 = words(shared.keys[round][1]);
#pragma GCC unroll 4
    for (size_t c = 0; c < chains; ++c) {
      const Words product0 = multiply(x0[c], words(0xD2511F53));
      const Words product1 = multiply(x2[c], words(0xCD9E8D57));
      if (round + 1 == rounds) {
        // The last round works in the high halves, which leaves each pair of words joined.
        store(to_uniform(hn::Xor3(product1, hn::ShiftLeft<32>(x1[c]), key0)),
              first + j + c * width);
        store(to_uniform(hn::Xor3(product0, hn::ShiftLeft<32>(x3[c]), key1)),
              second + j + c * width);
        continue;
      }
      x0[c] = hn::Xor3(hn::ShiftRight<32>(product1), x1[c], key0);
      x2[c] = hn::Xor3(hn::ShiftRight<32>(product0), x3[c], key1);
      x1[c] = product1;
      x3[c] = product0;
    }
  }
}

template <class Counter, class Replication>
HWY_INLINE void all_blocks(const Shared& shared, const Counter& counter,
                           const Replication& replication, size_t end, double* first,
                           double* second) {
  constexpr size_t chains = HWY_TARGET == HWY_AVX3 ? 3 : 2;
  size_t j = 0;
  for (; j + chains * width <= end; j += chains * width)
    blocks<chains>(shared, counter, replication, j, first, second);
  for (; j + 2 * width <= end; j += 2 * width)
    blocks<2>(shared, counter, replication, j, first, second);
  if (j < end) blocks<1>(shared, counter, replication, j, first, second);
}

// A loop for each layout lets the compiler hoist what does not change in it, which is half of
// the first two rounds.
void fill_uniforms(const Positions& at, uint32_t sub_counter, double* first, double* second) {
  const uint64_t start = at.proposal + sub_counter * proposal_limit;
  const size_t end = rows_for(at.count) * lane_count;
  Shared shared;
  shared.counter_high = start >> 32U;
  // Once in 2^32 proposals the counter carries into its high word.
  if ((start + std::max(end, batch_size)) >> 32U != shared.counter_high) {
    return fill_one_by_one(at, sub_counter, first, second);
  }
#pragma GCC unroll 10
  for (uint64_t round = 0; round < rounds; ++round) {
    const unsigned shift = round + 1 == rounds ? 32 : 0;
    shared.keys[round] = {(at.key + round * 0x9E3779B9) << shift,
                          ((at.key >> 32U) + round * 0xBB67AE85) << shift};
  }
  const Words replication = words(at.replication);
  const Words lanes = hn::Iota(WordTag(), 0);
  if (const uint64_t* const subset = at.subset) {
    const int shift = at.layout == Layout::across ? 3 : 0;
    all_blocks(
        shared,
        [=](size_t j) HWY_ATTR {
          return words(start) + hn::ShiftRightSame(hn::LoadU(WordTag(), subset + j), shift);
        },
        [=](size_t j) HWY_ATTR {
          return replication + (hn::LoadU(WordTag(), subset + j) & words((1U << shift) - 1));
        },
        end, first, second);
  } else if (at.layout == Layout::across) {
    all_blocks(
        shared, [=](size_t j) HWY_ATTR { return words(start + j / lane_count); },
        [=](size_t j) HWY_ATTR {
          return replication + lanes + words(width == lane_count ? 0 : j % lane_count);
        },
        end, first, second);
  } else {
    all_blocks(
        shared, [=](size_t j) HWY_ATTR { return words(start + j) + lanes; },
        [=](size_t /*j*/) HWY_ATTR { return replication; }, end, first, second);
  }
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
