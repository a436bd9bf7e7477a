#pragma once

#include "core/base/common.hpp"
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

}  // namespace salvage
