#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// What the text of a row says of it.
struct RowLabel {
  enum Kind {
    none,  ///< the table has no text
    ordinary,
    gappy,   ///< a field of it is empty that in most rows is not
    blank,   ///< all are
    summary  ///< it has a word such as Total
  };
  Kind kind = none;
  std::string text{};
};

/// Watches for the totals and subtotals of a spreadsheet, which would be taken for data.
class SummaryRows {
 public:
  struct Row {
    size_t line, number;
    RowLabel label;
  };

  void begin_row(Row row);
  void add(size_t column, double value);
  void end_table();

  /// A row with the label and the values of a summary, or the last rows if all have its label.
  std::optional<Row> summary;
  /// One that has only one of the two.
  std::optional<Row> suspect;

 private:
  struct Column {
    double value = 0, first = 0;
    double group = 0, whole = 0;  // of the ordinary rows: since the last summary, and of all
    double with_labelled = 0;     // as a firm may be called Total
    double sizes = 0;             // the sum of |value| in the group
  };

  void end_row();
  void add_ordinary();
  void end_group();
  [[nodiscard]] bool equals(double Column::*total, double share) const;
  [[nodiscard]] bool sums_up(double Column::*total, double rows) const;
  [[nodiscard]] bool sums_up_ordinary_rows() const;

  std::vector<Column> columns_;
  std::optional<Row> current_, first_, closing_;
  std::optional<Row> suspect_if_last_;
  double group_rows_ = 0, whole_rows_ = 0, nonzero_rows_ = 0, rows_ = 0;
};

/// As "Total", "Subtotal A" or "Gesamt".
bool is_summary_label(std::string_view field);

}  // namespace salvage
