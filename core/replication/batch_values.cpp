#include "core/replication/batch_values.hpp"

#include "core/estimator/estimation.hpp"

namespace salvage {

BatchValues::BatchValues(const Cell& cell) : scheme_(*cell.scheme), points_(scheme_.dimension) {
  for (const Integrand& h : cell.integrands) {
    if (h.batch) functions_.push_back(&h.batch);
  }
}

Run& BatchValues::of(Run& run, uint64_t first) {
  if (functions_.empty()) return run;
  run_ = &run;
  layout = run.layout;
  counts = run.counts;
  complete = run.complete;
  run.read([&](const Tile& tile) { evaluate(tile, first); });
  return *this;
}

// Only where some estimator may give weight: h need not be defined elsewhere.
void BatchValues::evaluate(const Tile& tile, uint64_t first) {
  points_.clear();
  for (size_t j = 0; j < tile.size(); ++j) {
    const size_t lane = layout == Layout::across ? j % lane_count : 0;
    const bool is_draw = real(j / lane_count) < tile.live_rows[j % lane_count];
    if (complete[lane] && is_draw &&
        (tile.w[j] + tile.accepted[j] > 0 || scheme_.has_dependent_draws))
      points_.add(tile.z, j, first + lane);
  }
  values_.resize(std::max(values_.size(), tile.number + 1));
  Columns& values = values_[tile.number];
  values.reserve(functions_.size(), tile.size());
  for (size_t f = 0; f < functions_.size(); ++f) {
    std::fill_n(values[f], tile.size(), 0.0);
    points_.evaluate(*functions_[f], values[f]);
  }
}

void BatchValues::visit_widened(const Tile& tile, Lanes* part, Visit visit) const {
  std::array<const double*, max_columns + max_functions> columns;
  std::copy_n(values_[tile.number].data(), functions_.size(),
              std::copy_n(tile.z, scheme_.columns, columns.begin()));
  Tile widened = tile;
  widened.z = columns.data();
  visit(widened, part);
}

void BatchValues::fold(size_t width, Visit visit, Merge merge, Extent extent) {
  run_->fold(
      width, [&](const Tile& tile, Lanes* part) { visit_widened(tile, part, visit); }, merge,
      extent);
}

void BatchValues::read(FunctionRef<void(const Tile&)> visit) {
  run_->read([&](const Tile& tile) {
    visit_widened(tile, nullptr, [&](const Tile& widened, Lanes* /*part*/) { visit(widened); });
  });
}

void BatchValues::sum(std::span<Lanes> total, Visit visit) {
  run_->sum(total, [&](const Tile& tile, Lanes* part) { visit_widened(tile, part, visit); });
}

}  // namespace salvage
