#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Watches for the totals and subtotals of a spreadsheet, which would be taken for data.
class SummaryRows {
 public:
  struct Suspect {
    size_t line, row;
    std::string label;
  };

  /// `label` is "" where none of a row's text is that of a summary, and none if that text is empty.
  void begin_row(size_t line, size_t row, std::optional<std::string_view> label);
  void add(size_t column, double value);
  void end_table();

  /// A row whose values are the sums or the means of others, or the last rows if all are labelled.
  std::optional<Suspect> summary;
  /// One that only has the label.
  std::optional<Suspect> suspect;

 private:
  struct Column {
    double value = 0, first = 0;
    double group = 0, whole = 0;  // of the ordinary rows: since the last label, and of all
    double with_labelled = 0;     // as a firm may be called Total
  };

  void end_row();
  [[nodiscard]] bool sums_up(double Column::*total, double rows) const;

  std::vector<Column> columns_;
  std::optional<Suspect> current_, first_, closing_;
  bool is_in_a_row_ = false;
  double group_rows_ = 0, whole_rows_ = 0, rows_ = 0;
};

/// As "Total", "Subtotal A" or "Gesamt".
bool is_summary_label(std::string_view field);

}  // namespace salvage
