#include "runner/log/log_table.hpp"

#include "core/base/text.hpp"
#include "core/simd/lanes.hpp"
#include "runner/io/files.hpp"
#include "runner/table/table_reader.hpp"

namespace salvage {
namespace {

class LogFile final : public LogTable {
 public:
  explicit LogFile(const std::string& path)
      : path_(path), table_(file_source(path), path == "-" ? "standard input" : path) {
    name = table_.file_name();
  }

  [[nodiscard]] std::optional<size_t> find(const std::string& wanted,
                                           bool is_constant) const override {
    return is_constant ? table_.find_for_constant(wanted) : table_.find(wanted);
  }
  [[nodiscard]] size_t column(const std::string& wanted) const override {
    return table_.column(wanted);
  }
  [[nodiscard]] std::string name_of(size_t column) const override { return table_.names()[column]; }
  [[nodiscard]] Error missing_w(const std::string& example, const std::string& all) const override {
    const bool may_be_sampled = !table_.find("accepted") && !table_.find("u");
    return bad_input(
        name + (table_.has_header() ? " has no column w" : " has no header that names its columns"),
        fmt::format(
            "say which column is which, by name or number, as in {}; {}{}", example,
            table_.columns_text(),
            may_be_sampled
                ? fmt::format("\n  if it holds the draws of sample, draw them again with {}, "
                              "which adds the rejected ones",
                              all)
                : ""));
  }

  // A row at a time, so that the first fault of any kind is the one that is told.
  size_t read(std::span<const size_t> columns, double* const* out) override {
    if (!table_.rows().next()) return 0;
    for (size_t k = 0; k < columns.size(); ++k) out[k][0] = table_.rows().number(columns[k]);
    return 1;
  }
  [[nodiscard]] Error in_row(const Error& error, size_t /*index*/) const override {
    return error.at(table_.rows().place());
  }
  // A row takes two bytes or more, and gzip seldom saves nine tenths.
  [[nodiscard]] bool has_more_rows_than(uint64_t limit) const override {
    const uint64_t bytes = path_ == "-" ? 0 : size_of_file(path_);
    return bytes > limit / 5 &&
           table_.rows().count(unpacked(file_source(path_), name)) > limit + limit / 100;
  }
  [[nodiscard]] std::vector<std::string> warnings() const override {
    return table_.rows().warnings;
  }

 private:
  std::string path_;
  TableReader table_;
};

class LogArrays final : public LogTable {
 public:
  LogArrays(std::vector<LogColumn> columns, const std::vector<LogColumn>& roles)
      : columns_(std::move(columns)), first_role_(columns_.size()) {
    name = "the log";
    columns_.insert(columns_.end(), roles.begin(), roles.end());
    if (columns_.empty()) throw bad_input("the log has no columns", "give its columns, or a file");
    for (const LogColumn& column : columns_) {
      if (column.values.size() == columns_[0].values.size()) continue;
      throw bad_input(fmt::format("{} has {}, and {} has {}", excerpt(column.name),
                                  counted(column.values.size(), "value"), excerpt(columns_[0].name),
                                  columns_[0].values.size()),
                      "give each column one value for every proposal, the rejected ones too");
    }
    for (const LogColumn& column : std::span(columns_).first(first_role_)) {
      if (find_named(columns_, column.name) != &column)
        throw bad_input(fmt::format("two columns are called \"{}\"", excerpt(column.name)),
                        "rename one of them");
    }
  }

  [[nodiscard]] std::optional<size_t> find(const std::string& wanted,
                                           bool /*is_constant*/) const override {
    if (const std::optional<size_t> exact = index_in(columns_, wanted)) return exact;
    return column_written(wanted, names_of(columns_));
  }
  [[nodiscard]] std::optional<size_t> given_as(const std::string& field) const override {
    return index_in(std::span(columns_).subspan(first_role_), field);
  }
  [[nodiscard]] std::span<const LogColumn> in_memory() const override { return columns_; }
  [[nodiscard]] size_t column(const std::string& wanted) const override {
    if (const std::optional<size_t> found = find(wanted, false)) return *found;
    throw bad_input(fmt::format("the log has no column \"{}\"", excerpt(wanted)),
                    did_you_mean(wanted, names_of(columns_)));
  }
  [[nodiscard]] std::string name_of(size_t column) const override { return columns_[column].name; }
  [[nodiscard]] Error missing_w(const std::string& /*example*/,
                                const std::string& /*all*/) const override {
    return bad_input("the log has no column w", "say which holds it; its columns are " +
                                                    excerpt(join(names_of(columns_)), 200));
  }

  size_t read(std::span<const size_t> columns, double* const* out) override {
    first_ += count_;
    count_ = std::min(batch_size, columns_[0].values.size() - first_);
    for (size_t k = 0; k < columns.size(); ++k)
      columns_[columns[k]].values.copy(first_, count_, out[k]);
    return count_;
  }
  [[nodiscard]] Error in_row(const Error& error, size_t index) const override {
    return error.at(fmt::format("row {}", first_ + index + 1));
  }

 private:
  [[nodiscard]] std::optional<size_t> index_in(std::span<const LogColumn> some,
                                               const std::string& wanted) const {
    const LogColumn* const found = find_named(some, wanted);
    return found != nullptr ? std::optional(static_cast<size_t>(found - columns_.data()))
                            : std::nullopt;
  }

  std::vector<LogColumn> columns_;
  size_t first_role_;
  size_t first_ = 0, count_ = 0;  // of the rows last read
};

}  // namespace

std::unique_ptr<LogTable> log_file(const std::string& path) {
  return std::make_unique<LogFile>(path);
}

std::unique_ptr<LogTable> log_arrays(std::vector<LogColumn> columns,
                                     const std::vector<LogColumn>& roles) {
  return std::make_unique<LogArrays>(std::move(columns), roles);
}

}  // namespace salvage
