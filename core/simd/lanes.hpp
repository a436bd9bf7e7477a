#pragma once

#include <new>

#include "core/base/common.hpp"

namespace salvage {

/// Every kernel works on rows of this many logical lanes, whatever the width of the CPU's
/// vectors. Sums therefore run in the same order on every SIMD path.
inline constexpr size_t lane_count = 8;

/// How many values go through a sampler or a formula at once: its temporaries fit the L1 cache.
inline constexpr size_t batch_size = 256;

/// One number per lane.
using Lanes = std::array<double, lane_count>;

/// A row of a table that kernels look things up in.
struct alignas(32) Quad {
  std::array<double, 4> values;
};

inline Lanes all_lanes(double value) {
  Lanes lanes;
  lanes.fill(value);
  return lanes;
}

/// The sum over the lanes, in a fixed order.
inline double lane_total(const Lanes& x) {
  return ((x[0] + x[1]) + (x[2] + x[3])) + ((x[4] + x[5]) + (x[6] + x[7]));
}

constexpr size_t rows_for(size_t count) { return divide_up(count, lane_count); }

/// Of whole rows. At -O2, GCC 12 fills any other length one value at a time.
template <class Value>
void fill_rows(Value* values, size_t count, Value value) {
  for (size_t j = 0; j < count; j += lane_count) std::fill_n(values + j, lane_count, value);
}

/// The sum of whole rows in a fixed order, and that of their sizes.
double column_total(const double* values, size_t count);
double column_size(const double* values, size_t count);

/// Whether every value of whole rows is, and so none is NaN.
bool are_within(const double* values, size_t count, double lower, double upper);

/// Of whole rows.
void widen(const std::uint8_t* bytes, size_t count, double* out);

/// Writes the first `count` entries of the columns as rows, one after the other.
void interleave(std::span<const double* const> columns, size_t count, double* out);

/// Equally long columns of doubles, aligned for SIMD. Kernels write whole rows, so each column has
/// a spare one at its end.
class Columns {
 public:
  /// Makes room for at least this shape. It allocates, and loses the contents, only to grow.
  void reserve(size_t count, size_t length) {
    if (count <= pointers_.size() && length <= length_) return;
    length_ = std::max(length, length_);
    pointers_.resize(std::max(count, pointers_.size()));
    const size_t stride = rows_for(length_) + 1;
    rows_.assign(pointers_.size() * stride, Row{});
    for (size_t i = 0; i < pointers_.size(); ++i) {
      pointers_[i] = reinterpret_cast<double*>(rows_.data() + i * stride);
    }
  }

  double* operator[](size_t column) const { return pointers_[column]; }
  [[nodiscard]] double* const* data() const { return pointers_.data(); }

  Columns() = default;
  Columns(size_t count, size_t length) { reserve(count, length); }
  Columns(Columns&&) = default;
  Columns& operator=(Columns&&) = default;

 private:
  struct alignas(64) Row {
    Lanes values;
  };
  std::vector<Row> rows_;
  std::vector<double*> pointers_;
  size_t length_ = 0;
};

}  // namespace salvage
