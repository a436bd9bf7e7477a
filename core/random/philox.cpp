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

using WordTag = hn::ScalableTag<uint64_t>;
using Words = hn::Vec<WordTag>;

// One 32-bit word of each of 2 x width blocks. With a and b for the blocks of two neighbouring
// vectors of doubles, 128 bits hold them `paired`, as a0 a1 b0 b1, or `woven`, as a0 b0 a1 b1.
using HalfTag = hn::ScalableTag<uint32_t>;
using Halves = hn::Vec<HalfTag>;

HWY_INLINE Words words(uint64_t word) { return hn::Set(WordTag(), word); }
HWY_INLINE Words as_words(Halves x) { return hn::BitCast(WordTag(), x); }
HWY_INLINE Halves as_halves(Words x) { return hn::BitCast(HalfTag(), x); }

// The high or the low halves. Highway's Concat would cross the 128 bits, which takes longer.
template <bool high>
HWY_INLINE Halves paired(Words a, Words b) {
#if HWY_TARGET == HWY_AVX3
  return Halves{_mm512_castps_si512(_mm512_shuffle_ps(
      _mm512_castsi512_ps(a.raw), _mm512_castsi512_ps(b.raw), high ? 0xDD : 0x88))};
#elif HWY_TARGET == HWY_AVX2
  return Halves{_mm256_castps_si256(_mm256_shuffle_ps(
      _mm256_castsi256_ps(a.raw), _mm256_castsi256_ps(b.raw), high ? 0xDD : 0x88))};
#else
  static_assert(width == 2);
  return high ? hn::ConcatOdd(HalfTag(), as_halves(b), as_halves(a))
              : hn::ConcatEven(HalfTag(), as_halves(b), as_halves(a));
#endif
}

template <bool high>
HWY_INLINE Halves woven(Words a, Words b) {
  return high ? hn::OddEven(as_halves(b), as_halves(hn::ShiftRight<32>(a)))
              : hn::OddEven(as_halves(hn::ShiftLeft<32>(b)), as_halves(a));
}

struct Product {
  Halves high, low;
};

// It turns each order into the other. A round also swaps the words that it multiplies, so the
// first two words of a block stay paired and the last two woven.
HWY_INLINE Product multiply(Halves x, uint32_t factor) {
  const Halves by = hn::Set(HalfTag(), factor);
  const Words even = hn::MulEven(x, by), odd = hn::MulEven(hn::Shuffle2301(x), by);
  return {paired<true>(even, odd), paired<false>(even, odd)};
}

// The bits of Stream::to_uniform: 52 of them go into the fraction of a number in [1, 2).
HWY_INLINE Vec to_uniform(Halves bits) {
  return hn::BitCast(Tag(), hn::ShiftRight<12>(as_words(bits)) | words(0x3FF0000000000000)) -
         splat(1 - 0x1p-53);
}

constexpr size_t rounds = 10;

// What all entries of a batch have in common.
struct Shared {
  std::array<std::array<uint32_t, 2>, rounds> keys;
  uint32_t counter_high;
  size_t end;
};

// Several independent chains hide the latency of a round. `counter` and `replication` give the two
// halves of the counter of an entry.
template <size_t chains, bool is_last, class Counter, class Replication>
HWY_INLINE void blocks(const Shared& shared, const Counter& counter, const Replication& replication,
                       size_t j, double* first, double* second) {
  const auto a_of = [&](size_t c) { return j + 2 * c * width; };
  // The batch may end in the middle of the last chain, which then does one vector twice.
  const auto b_of = [&](size_t c) {
    return is_last && c + 1 == chains ? shared.end - width : a_of(c) + width;
  };
  std::array<Halves, chains> x0, x1, x2, x3;
  SALVAGE_UNROLLED (c, chains) {
    x0[c] = paired<false>(counter(a_of(c)), counter(b_of(c)));
    x1[c] = hn::Set(HalfTag(), shared.counter_high);
    x2[c] = woven<false>(replication(a_of(c)), replication(b_of(c)));
    x3[c] = woven<true>(replication(a_of(c)), replication(b_of(c)));
  }
  const auto two_rounds = [&](size_t from) HWY_ATTR __attribute__((always_inline)){
      SALVAGE_UNROLLED (round, 2){const auto [key0, key1] = shared.keys[from + round];
  SALVAGE_UNROLLED (c, chains) {
    const Product product0 = multiply(x0[c], 0xD2511F53), product1 = multiply(x2[c], 0xCD9E8D57);
    x0[c] = hn::Xor3(product1.high, x1[c], hn::Set(HalfTag(), key0));
    x2[c] = hn::Xor3(product0.high, x3[c], hn::Set(HalfTag(), key1));
    x1[c] = product1.low;
    x3[c] = product0.low;
  }
}
};
two_rounds(0);
// Written out, the rounds would crowd the other kernels out of the cache of decoded instructions.
#pragma GCC unroll 1
for (size_t round = 2; round < rounds; round += 2) two_rounds(round);
SALVAGE_UNROLLED (c, chains) {
  store(to_uniform(hn::InterleaveLower(HalfTag(), x1[c], x0[c])), first + a_of(c));
  store(to_uniform(hn::InterleaveUpper(HalfTag(), x1[c], x0[c])), first + b_of(c));
  store(to_uniform(woven<false>(as_words(x3[c]), as_words(x2[c]))), second + a_of(c));
  store(to_uniform(woven<true>(as_words(x3[c]), as_words(x2[c]))), second + b_of(c));
}
}

constexpr size_t most_chains = 4;

template <size_t chains = most_chains, class... Rest>
HWY_INLINE void last_blocks(size_t left, const Rest&... rest) {
  if constexpr (chains > 1) {
    if (left <= (chains - 1) * 2 * width) return last_blocks<chains - 1>(left, rest...);
  }
  blocks<chains, true>(rest...);
}

template <class Counter, class Replication>
HWY_INLINE void all_blocks(const Shared& shared, const Counter& counter,
                           const Replication& replication, double* first, double* second) {
  constexpr size_t step = most_chains * 2 * width;
  size_t j = 0;
  for (; j + step <= shared.end; j += step)
    blocks<most_chains, false>(shared, counter, replication, j, first, second);
  if (j < shared.end) last_blocks(shared.end - j, shared, counter, replication, j, first, second);
}

// A loop for each layout lets the compiler hoist what does not change in it, which is half of
// the first two rounds.
void fill_uniforms(const Positions& at, uint32_t sub_counter, double* first, double* second) {
  const uint64_t start = at.proposal + sub_counter * proposal_limit;
  Shared shared;
  shared.end = rows_for(at.count) * lane_count;
  shared.counter_high = static_cast<uint32_t>(start >> 32U);
  // Once in 2^32 proposals the counter carries into its high word.
  if ((start + std::max(shared.end, batch_size)) >> 32U != shared.counter_high) {
    return fill_one_by_one(at, sub_counter, first, second);
  }
#pragma GCC unroll 10
  for (uint64_t round = 0; round < rounds; ++round) {
    shared.keys[round] = {static_cast<uint32_t>(at.key + round * 0x9E3779B9),
                          static_cast<uint32_t>((at.key >> 32U) + round * 0xBB67AE85)};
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
        first, second);
  } else if (at.layout == Layout::across) {
    all_blocks(
        shared, [=](size_t j) HWY_ATTR { return words(start + j / lane_count); },
        [=](size_t j) HWY_ATTR {
          return replication + lanes + words(width == lane_count ? 0 : j % lane_count);
        },
        first, second);
  } else {
    all_blocks(
        shared, [=](size_t j) HWY_ATTR { return words(start + j) + lanes; },
        [=](size_t /*j*/) HWY_ATTR { return replication; }, first, second);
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
