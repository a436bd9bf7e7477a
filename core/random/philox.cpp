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
constexpr uint32_t factor0 = 0xD2511F53, factor2 = 0xCD9E8D57;

HWY_INLINE Halves halves(uint64_t low) { return hn::Set(HalfTag(), static_cast<uint32_t>(low)); }

// The four words of 2 x width blocks.
struct Chain {
  Halves x0, x1, x2, x3;
};

struct RoundKey {
  Halves low, high;
};
using Keys = std::array<RoundKey, rounds>;

HWY_INLINE Chain after_round(const Chain& x, const RoundKey& key) {
  const Product product0 = multiply(x.x0, factor0), product2 = multiply(x.x2, factor2);
  return {hn::Xor3(x.x1, key.low, product2.high), product2.low,
          hn::Xor3(x.x3, key.high, product0.high), product0.low};
}

// A layout gives the chain of the vectors at two entries, after its first two rounds. Much of
// those is the same for all entries, so each layout has a loop of its own.
template <class Counter, class Replication>
struct AnyLayout {
  HWY_INLINE Chain operator()(size_t a, size_t b) const {
    const Chain x{paired<false>(counter(a), counter(b)), counter_high,
                  woven<false>(replication(a), replication(b)),
                  woven<true>(replication(a), replication(b))};
    return after_round(after_round(x, keys[0]), keys[1]);
  }

  const Keys& keys;
  Halves counter_high;
  Counter counter;
  Replication replication;
};

// A row has one counter and a lane one replication, and no product of the first two rounds mixes
// the two. So each word is then the exclusive or of a part for its row and one for its lane.
class AcrossLayout {
 public:
  HWY_INLINE AcrossLayout(const Keys& keys, const Positions& at, uint64_t start) {
    for (size_t row = 0; row < rows_for(at.count); ++row) {
      const uint64_t first = uint64_t{factor0} * static_cast<uint32_t>(start + row);
      const uint64_t second = factor2 * ((first ^ at.replication ^ at.key) >> 32U);
      by_row_[0][row] = static_cast<uint32_t>(second >> 32U);
      by_row_[1][row] = static_cast<uint32_t>(second);
      by_row_[2][row] = static_cast<uint32_t>(first);
    }
    SALVAGE_UNROLLED (k, by_lane_.size()) {
      const Words a = hn::Iota(WordTag(), at.replication + 2 * k * width);
      const Product first = multiply(woven<false>(a, a + words(width % lane_count)), factor2);
      const Product second =
          multiply(hn::Xor3(first.high, halves(start >> 32U), keys[0].low), factor0);
      by_lane_[k] = {first.low ^ keys[1].low, halves(0), second.high ^ keys[1].high, second.low};
    }
  }

  HWY_INLINE Chain operator()(size_t a, size_t b) const {
    const Chain& lanes = by_lane_[a / (2 * width) % by_lane_.size()];
    return {lanes.x0 ^ of_rows<0>(a, b), of_rows<1>(a, b), lanes.x2 ^ of_rows<2>(a, b), lanes.x3};
  }

 private:
  template <size_t word>
  [[nodiscard]] HWY_INLINE Halves of_rows(size_t a, size_t b) const {
    const Halves of_a = halves(by_row_[word][a / lane_count]);
    if constexpr (width < lane_count) return of_a;
    const Halves of_b = halves(by_row_[word][b / lane_count]);
    return word < 2 ? paired<false>(as_words(of_a), as_words(of_b)) : hn::OddEven(of_b, of_a);
  }

  std::array<Chain, divide_up(lane_count, 2 * width)> by_lane_;
  std::array<std::array<uint32_t, batch_size / lane_count>, 3> by_row_;
};

// Several independent chains hide the latency of a round.
template <size_t chains, bool is_last, class Start>
HWY_INLINE void blocks(const Keys& keys, const Start& start, size_t j, size_t end, double* first,
                       double* second) {
  const auto a_of = [&](size_t c) { return j + 2 * c * width; };
  // The batch may end in the middle of the last chain, which then does one vector twice.
  const auto b_of = [&](size_t c) {
    return is_last && c + 1 == chains ? end - width : a_of(c) + width;
  };
  std::array<Chain, chains> x;
  SALVAGE_UNROLLED (c, chains) x[c] = start(a_of(c), b_of(c));
  // All written out, the rounds would crowd the other kernels out of the cache of decoded
  // instructions. But with 16 registers a loop spills more.
  constexpr size_t in_a_turn = HWY_TARGET == HWY_AVX2 && !is_last ? 8 : 2;
#pragma GCC unroll 1
  for (size_t round = 2; round < rounds; round += in_a_turn) {
    SALVAGE_UNROLLED (k, in_a_turn) {
      SALVAGE_UNROLLED (c, chains) x[c] = after_round(x[c], keys[round + k]);
    }
  }
  SALVAGE_UNROLLED (c, chains) {
    const auto& [x0, x1, x2, x3] = x[c];
    store(to_uniform(hn::InterleaveLower(HalfTag(), x1, x0)), first + a_of(c));
    store(to_uniform(hn::InterleaveUpper(HalfTag(), x1, x0)), first + b_of(c));
    store(to_uniform(woven<false>(as_words(x3), as_words(x2))), second + a_of(c));
    store(to_uniform(woven<true>(as_words(x3), as_words(x2))), second + b_of(c));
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

template <class Start>
HWY_INLINE void all_blocks(const Keys& keys, const Start& start, size_t end, double* first,
                           double* second) {
  constexpr size_t step = most_chains * 2 * width;
  size_t j = 0;
  for (; j + step <= end; j += step) blocks<most_chains, false>(keys, start, j, end, first, second);
  if (j < end) last_blocks(end - j, keys, start, j, end, first, second);
}

constexpr bool carries(uint64_t from, uint64_t count) {
  return (from + count) >> 32U != from >> 32U;
}

void fill_uniforms(const Positions& at, uint32_t sub_counter, double* first, double* second) {
  const uint64_t start = at.proposal + sub_counter * proposal_limit;
  const size_t end = rows_for(at.count) * lane_count;
  const bool is_across = at.layout == Layout::across;
  // Once in 2^32, the proposal or the replication carries into its high word.
  if (carries(start, batch_size) || (is_across && carries(at.replication, lane_count - 1)))
    return fill_one_by_one(at, sub_counter, first, second);
  Keys keys;
  keys[0] = {halves(at.key), halves(at.key >> 32U)};
#pragma GCC unroll 10
  for (size_t round = 1; round < rounds; ++round)
    keys[round] = {keys[round - 1].low + halves(0x9E3779B9),
                   keys[round - 1].high + halves(0xBB67AE85)};
  if (is_across && at.subset == nullptr)
    return all_blocks(keys, AcrossLayout(keys, at, start), end, first, second);

  const auto fill = [&](auto counter, auto replication) HWY_ATTR {
    all_blocks(keys,
               AnyLayout<decltype(counter), decltype(replication)>{keys, halves(start >> 32U),
                                                                   counter, replication},
               end, first, second);
  };
  const Words proposal = words(start), replication = words(at.replication);
  if (const uint64_t* const subset = at.subset) {
    const int shift = is_across ? 3 : 0;
    fill(
        [=](size_t j) HWY_ATTR {
          return proposal + hn::ShiftRightSame(hn::LoadU(WordTag(), subset + j), shift);
        },
        [=](size_t j) HWY_ATTR {
          return replication + (hn::LoadU(WordTag(), subset + j) & words((1U << shift) - 1));
        });
  } else {
    const Words lanes = hn::Iota(WordTag(), 0);
    fill([=](size_t j) HWY_ATTR { return words(start + j) + lanes; },
         [=](size_t /*j*/) HWY_ATTR { return replication; });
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
