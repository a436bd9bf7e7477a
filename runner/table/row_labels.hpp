#pragma once

#include "runner/table/fields.hpp"
#include "runner/table/summary_rows.hpp"

namespace salvage {

/// The columns that hold text in a table's first rows.
class LabelColumns {
 public:
  LabelColumns() = default;
  LabelColumns(const std::vector<LineFields>& rows, size_t columns);

  [[nodiscard]] bool starts_with_text() const { return !columns_.empty() && columns_[0].has_text; }
  [[nodiscard]] RowLabel label_of(const LineFields& row) const;

 private:
  struct Column {
    size_t place;
    bool has_text, is_mostly_text;
  };
  std::vector<Column> columns_;  // the first is always among them, as a total may be labelled there
};

}  // namespace salvage
