#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Walker's alias method. Unlike Boost's, it works from one given uniform and hands back what it
/// has not used of it.
class AliasTable {
 public:
  /// The weights need not sum to 1.
  explicit AliasTable(const std::vector<double>& weights);

  struct Pick {
    size_t index;
    double rest;  ///< uniform on [0, 1], and independent of the index
  };

  [[nodiscard]] Pick pick(double u) const {
    const double scaled = u * size_;
    const auto whole = static_cast<std::int64_t>(scaled);
    const double fraction = scaled - real(whole);
    const Bucket& bucket = buckets_[static_cast<size_t>(whole)];
    const size_t side = fraction < bucket.cuts[1] ? 0 : 1;
    return {bucket.index[side], (fraction - bucket.cuts[side]) * bucket.stretch[side]};
  }

 private:
  struct Bucket {
    std::array<double, 2> cuts, stretch;
    std::array<size_t, 2> index;
  };
  std::vector<Bucket> buckets_;
  double size_;
};

}  // namespace salvage
