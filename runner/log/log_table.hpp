#pragma once

#include "core/base/common.hpp"
#include "salvage/verbs/recycle.hpp"

namespace salvage {

/// The rows of a sampler's log, from a file or from memory.
class LogTable {
 public:
  virtual ~LogTable() = default;

  /// As in TableReader. `is_constant` says that the name is also one such as e.
  [[nodiscard]] virtual std::optional<size_t> find(const std::string& name,
                                                   bool is_constant) const = 0;
  /// It is an error if there is none.
  [[nodiscard]] virtual size_t column(const std::string& name) const = 0;
  [[nodiscard]] virtual std::string name_of(size_t column) const = 0;
  /// With an example of naming the columns, and how sample is asked for every proposal.
  [[nodiscard]] virtual Error missing_w(const std::string& example,
                                        const std::string& all) const = 0;

  /// The column that was given apart for this field, such as "log_w".
  [[nodiscard]] virtual std::optional<size_t> given_as(const std::string& /*field*/) const {
    return std::nullopt;
  }
  /// Every column, in order, if they are in memory.
  [[nodiscard]] virtual std::span<const LogColumn> in_memory() const { return {}; }

  /// True only if a quick look can tell, after some rows have been read.
  [[nodiscard]] virtual bool has_more_rows_than(uint64_t /*limit*/) const { return false; }
  /// After the last row.
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }

  /// Writes these columns of the next rows, a batch of them at most, and returns how many: 0 at the
  /// end.
  virtual size_t read(std::span<const size_t> columns, double* const* out) = 0;
  /// The error, with the place of one of the rows just read.
  [[nodiscard]] virtual Error in_row(const Error& error, size_t index) const = 0;

  std::string name;
};

/// "-" is standard input.
std::unique_ptr<LogTable> log_file(const std::string& path);
/// As in RecycleRequest.
std::unique_ptr<LogTable> log_arrays(std::vector<LogColumn> columns,
                                     const std::vector<LogColumn>& roles);

}  // namespace salvage
