#include "core/sampler/row_sampler.hpp"

#include "core/sampler/alias_table.hpp"

namespace salvage {
namespace {

class RowSampler final : public PointSampler {
 public:
  RowSampler(const std::vector<double>& weights, std::vector<double> rows)
      : table_(weights), rows_(std::move(rows)) {
    reach.assign(rows_.size() / weights.size(), {infinity, -infinity});
    for (size_t k = 0; k < rows_.size(); ++k) {
      Axis& axis = reach[k % reach.size()];
      axis = {std::min(axis.lower, rows_[k]), std::max(axis.upper, rows_[k])};
    }
    work_each = work::table_draw + work::table_entry * real(reach.size());
  }

  void draw(const Positions& at, uint32_t /*first_block*/, const double* u,
            double* const* out) const override {
    const size_t count = rows_for(at.count) * lane_count;
    const size_t width = reach.size();
    std::array<const double*, batch_size> picked;
    for (size_t j = 0; j < count; ++j) picked[j] = &rows_[table_.pick(u[j]).index * width];
    for (size_t i = 0; i < width; ++i) {
      double* const column = out[i];
      for (size_t j = 0; j < count; ++j) column[j] = picked[j][i];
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
