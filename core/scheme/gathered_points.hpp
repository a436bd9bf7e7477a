#pragma once

#include "core/geometry/surface.hpp"
#include "salvage/batch.hpp"

namespace salvage {

/// Some entries of a run's columns, packed for a batch function.
class GatheredPoints {
 public:
  explicit GatheredPoints(size_t dimension) : dimension_(dimension) {}

  /// Entry j, which is of the replication with this index from 0.
  void add(const double* const* z, size_t j, uint64_t replication) {
    for (size_t i = 0; i < dimension_; ++i) coordinates_.push_back(z[i][j]);
    replications_.push_back(replication + 1);
    entries_.push_back(j);
  }
  /// A point of no replication, as entry j.
  void add(std::span<const double> point, size_t j) {
    coordinates_.insert(coordinates_.end(), point.begin(), point.end());
    replications_.push_back(0);
    entries_.push_back(j);
  }

  void clear() {
    coordinates_.clear();
    replications_.clear();
    entries_.clear();
  }

  /// Writes the value of each point to its entry of the column. One that the function leaves unset
  /// is NaN.
  void evaluate(const BatchFunction::Evaluate& function, double* column) {
    if (entries_.empty()) return;
    values_.assign(entries_.size(), unknown);
    function({dimension_, coordinates_, replications_}, values_);
    for (size_t k = 0; k < entries_.size(); ++k) column[entries_[k]] = values_[k];
  }

  [[nodiscard]] const std::vector<size_t>& entries() const { return entries_; }

 private:
  size_t dimension_;
  std::vector<double> coordinates_, values_;
  std::vector<uint64_t> replications_;
  std::vector<size_t> entries_;
};

/// Whether entry j of some columns is a point of the box.
inline bool holds(const Box& box, const double* const* z, size_t j) {
  for (size_t i = 0; i < box.size(); ++i) {
    if (!box[i].range().holds(z[i][j])) return false;
  }
  return true;
}

/// Whether each is, in the rows that hold the first `count`.
inline bool holds_all(const Box& box, const double* const* z, size_t count) {
  for (size_t i = 0; i < box.size(); ++i) {
    if (!are_within(z[i], count, box[i].lower, box[i].upper)) return false;
  }
  return true;
}

/// For planning: a log density at points that follow each other. Outside its limits it is
/// -infinity, and is not called.
std::vector<double> values_within(const Box& limits, std::span<const double> points,
                                  const BatchFunction::Evaluate& log_density);

/// The most points that code is called with at a time.
inline constexpr size_t largest_code_batch = 4096;

}  // namespace salvage
