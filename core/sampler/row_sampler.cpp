#include "core/sampler/row_sampler.hpp"

#include "core/sampler/alias_table.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sampler/row_sampler.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/gather-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// A few rows at a time stay in the cache while they are turned into columns.
void copy_rows(const Quad* table, const uint64_t* indices, size_t count, size_t columns,
               double* const* out) {
  for (size_t j = 0; j < count; j += width) {
    for (size_t i = 0; i < columns; i += 4) {
      const std::array<Vec, 4> values = gather(table + i / 4, indices + j, divide_up(columns, 4));
#pragma GCC unroll 4
      for (size_t k = 0; k < 4; ++k) {
        if (i + k < columns) store(values[k], out[i + k] + j);
      }
    }
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {
namespace {

constexpr size_t bytes_in_the_cache = 1 << 18;

class RowSampler final : public PointSampler {
 public:
  RowSampler(const std::vector<double>& weights, const std::vector<double>& rows)
      : table_(weights),
        quads_each_(divide_up(rows.size() / weights.size(), 4)),
        quads_(weights.size() * quads_each_) {
    reach.assign(rows.size() / weights.size(), {infinity, -infinity});
    for (size_t k = 0; k < rows.size(); ++k) {
      const size_t i = k % reach.size();
      reach[i] = {std::min(reach[i].lower, rows[k]), std::max(reach[i].upper, rows[k])};
      quads_[k / reach.size() * quads_each_ + i / 4].values[i % 4] = rows[k];
    }
    work_each = work::table_draw + work::table_entry * real(reach.size());
  }

  void draw(const Positions& at, uint32_t /*first_block*/, const double* u,
            double* const* out) const override {
    const size_t count = rows_for(at.count) * lane_count;
    const AliasTable::Picks picks = table_.pick(u, count);
    const std::span<const uint64_t> indices = std::span(picks.indices).first(count);
    for (size_t i = 0; quads_.size() * sizeof(Quad) > bytes_in_the_cache && i <= quads_each_;
         i += 2) {
      for (const uint64_t index : indices)
        __builtin_prefetch(&quads_[index * quads_each_ + std::min(i, quads_each_ - 1)]);
    }
    SALVAGE_DISPATCH(copy_rows)(quads_.data(), indices.data(), count, reach.size(), out);
  }

 private:
  AliasTable table_;
  size_t quads_each_;
  std::vector<Quad> quads_;
};

}  // namespace

SamplerPtr row_sampler(const std::vector<double>& weights, const std::vector<double>& rows) {
  return std::make_shared<RowSampler>(weights, rows);
}

}  // namespace salvage
#endif
