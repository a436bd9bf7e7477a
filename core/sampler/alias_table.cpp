#include "core/sampler/alias_table.hpp"

#include <bit>
#include <numeric>

namespace salvage {

// A power of two of buckets keeps u times their number exact.
AliasTable::AliasTable(const std::vector<double>& weights)
    : buckets_(std::bit_ceil(weights.size())), size_(real(buckets_.size())) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const auto heaviest =
      static_cast<size_t>(std::max_element(weights.begin(), weights.end()) - weights.begin());
  std::vector<double> shares(buckets_.size());
  std::array<std::vector<size_t>, 2> waiting;  // shares below 1, and the others
  for (size_t k = 0; k < shares.size(); ++k) {
    if (k < weights.size()) shares[k] = weights[k] / total * size_;
    waiting[shares[k] < 1 ? 0 : 1].push_back(k);
    // What rounding leaves unpaired fills its own bucket, unless it has no weight.
    buckets_[k] = {{0, 1}, {1, 0}, {shares[k] > 0 ? k : heaviest, heaviest}};
  }
  while (!waiting[0].empty() && !waiting[1].empty()) {
    const size_t small = waiting[0].back();
    const size_t large = waiting[1].back();
    const double share = shares[small];
    waiting[0].pop_back();
    buckets_[small] = {
        {0, share}, {share > 1e-300 ? 1 / share : 0, 1 / (1 - share)}, {small, large}};
    shares[large] = (shares[large] - 1) + share;
    if (shares[large] >= 1) continue;
    waiting[1].pop_back();
    waiting[0].push_back(large);
  }
}

}  // namespace salvage
