#include "core/sampler/alias_table.hpp"

#include <bit>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/alias_table.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/gather-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

void pick_from(std::span<const Quad> buckets, const double* u, size_t count,
               AliasTable::Picks& picks) {
  const hn::RebindToUnsigned<Tag> words;
  const Vec size = splat(real(buckets.size()));
  const auto low_half = hn::Set(words, 0xFFFFFFFF);
  uint64_t* const indices = picks.indices.data();
  for (size_t j = 0; j < count; j += width) {
    const Vec whole = vector_floor(load(u + j) * size);
    store(load(u + j) * size - whole, &picks.rests[j]);
    hn::StoreU(hn::BitCast(words, whole + splat(0x1p52)) & low_half, words, indices + j);
  }
  for (size_t j = 0; j < count; j += width) {
    const auto [cut, below, above, both] = gather(buckets.data(), indices + j);
    const Vec fraction = load(&picks.rests[j]);
    const Mask is_below = fraction < cut;
    const auto bits = hn::BitCast(words, both);
    store(hn::IfThenElse(is_below, fraction * below, (fraction - cut) * above), &picks.rests[j]);
    hn::StoreU(
        hn::IfThenElse(hn::RebindMask(words, is_below), bits & low_half, hn::ShiftRight<32>(bits)),
        words, indices + j);
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {
namespace {

double side_by_side(uint64_t below, uint64_t above) {
  return std::bit_cast<double>(below | above << 32U);
}

}  // namespace

// A power of two of buckets keeps u times their number exact.
AliasTable::AliasTable(const std::vector<double>& weights)
    : buckets_(std::bit_ceil(weights.size())) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const auto heaviest =
      static_cast<size_t>(std::max_element(weights.begin(), weights.end()) - weights.begin());
  std::vector<double> shares(buckets_.size());
  std::array<std::vector<size_t>, 2> waiting;  // shares below 1, and the others
  for (size_t k = 0; k < shares.size(); ++k) {
    if (k < weights.size()) shares[k] = weights[k] / total * real(shares.size());
    waiting[shares[k] < 1 ? 0 : 1].push_back(k);
    // What rounding leaves unpaired fills its own bucket, unless it has no weight.
    buckets_[k] = {1, 1, 0, side_by_side(shares[k] > 0 ? k : heaviest, heaviest)};
  }
  while (!waiting[0].empty() && !waiting[1].empty()) {
    const size_t small = waiting[0].back();
    const size_t large = waiting[1].back();
    const double share = shares[small];
    waiting[0].pop_back();
    buckets_[small] = {share, share > 1e-300 ? 1 / share : 0, 1 / (1 - share),
                       side_by_side(small, large)};
    shares[large] = (shares[large] - 1) + share;
    if (shares[large] >= 1) continue;
    waiting[1].pop_back();
    waiting[0].push_back(large);
  }
}

AliasTable::Picks AliasTable::pick(const double* u, size_t count) const {
  Picks picks;
  SALVAGE_DISPATCH(pick_from)(buckets_, u, rows_for(count) * lane_count, picks);
  return picks;
}

}  // namespace salvage
#endif
