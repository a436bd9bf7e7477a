#include "core/sampler/row_sampler.hpp"

#include "core/sampler/alias_table.hpp"

namespace salvage {
namespace {

class RowSampler final : public PointSampler {
 public:
  RowSampler(const std::vector<double>& weights, std::vector<double> rows)
      : table_(weights), rows_(std::move(rows)) {
    reach.assign(rows_.size() / weights.size(), {infinity, -infinity});
    for (auto entry = rows_.begin(); entry != rows_.end();) {
      for (Axis& axis : reach) {
        axis = {std::min(axis.lower, *entry), std::max(axis.upper, *entry)};
        ++entry;
      }
    }
    work_each = work::table_draw + work::table_entry * real(reach.size());
  }

  void draw(const Positions& at, uint32_t /*first_block*/, const double* u,
            double* const* out) const override {
    const size_t count = rows_for(at.count) * lane_count;
    const size_t width = reach.size();
    std::array<const double*, batch_size> picked;
    for (size_t j = 0; j < count; ++j) {
      picked[j] = &rows_[table_.pick(u[j]).index * width];
      for (size_t i = 0; i < width + lane_count - 1; i += lane_count)
        __builtin_prefetch(picked[j] + std::min(i, width - 1));
    }
    // Eight rows at a time stay in the cache while they are turned into columns.
    for (size_t j = 0; j < count; j += lane_count) {
      for (size_t i = 0; i < width; ++i) {
        double* const column = out[i] + j;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < lane_count; ++lane) column[lane] = picked[j + lane][i];
      }
    }
  }

 private:
  AliasTable table_;
  std::vector<double> rows_;
};

}  // namespace

SamplerPtr row_sampler(const std::vector<double>& weights, std::vector<double> rows) {
  return std::make_shared<RowSampler>(weights, std::move(rows));
}

}  // namespace salvage
