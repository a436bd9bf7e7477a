#include "runner/table/row_labels.hpp"

namespace salvage {

LabelColumns::LabelColumns(const std::vector<LineFields>& rows, size_t columns) {
  for (size_t k = 0; k < columns; ++k) {
    const auto texts = std::ranges::count_if(rows, [&](const LineFields& row) {
      return !row[k].empty() && (!is_value(row[k]) || (row[k].size() == 1 && !is_numeral(row[k])));
    });
    if (k == 0 || texts > 0) columns_.push_back({k, texts > 0, 2 * texts > std::ssize(rows)});
  }
}

RowLabel LabelColumns::label_of(const LineFields& row) const {
  RowLabel label;
  bool is_blank = true;
  for (const Column& column : columns_) {
    const std::string_view field = row[column.place];
    // Most numbers are passed over quickly, as they have no letter beyond e.
    if (std::ranges::any_of(field, [](char c) { return c > 'e' || (c > 'E' && c <= 'Z'); }) &&
        is_summary_label(field))
      return {RowLabel::summary, std::string(field)};
    is_blank = is_blank && field.empty();
    if (!column.is_mostly_text || label.kind == RowLabel::gappy) continue;
    label = is_missing(field) ? RowLabel{RowLabel::gappy}
                              : RowLabel{RowLabel::ordinary, std::string(field)};
  }
  return is_blank ? RowLabel{RowLabel::blank} : label;
}

}  // namespace salvage
