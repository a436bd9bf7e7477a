#include "runner/table/summary_rows.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

// A sheet shows its totals to a few digits.
constexpr double shown_rounding = 2e-3;

bool is_summary_word(std::string_view word) {
  constexpr auto words = std::to_array<std::string_view>(
      {"total",  "totals",        "subtotal", "subtotals",      "sum",
       "mean",   "average",       "avg",      "overall",        "summe",
       "gesamt", "zwischensumme", "ergebnis", "gesamtergebnis", "mittelwert",
       "somme",  "moyenne",       "totale",   "totaal",         "suma"});
  return std::find(words.begin(), words.end(), word) != words.end();
}

// A label of just these words can end a table, whatever its values.
bool is_bare_label(std::string_view label) {
  std::string letters = lower_case(label);
  std::erase_if(letters, [](unsigned char c) { return std::isalnum(c) == 0; });
  return is_summary_word(letters.starts_with("grand") ? letters.substr(5) : letters);
}

}  // namespace

bool is_summary_label(std::string_view field) {
  if (field == "All") return true;  // of pandas' margins
  std::string word;
  for (const char c : lower_case(field.substr(0, 100)) + ' ') {
    if (c >= 'a' && c <= 'z') {
      word += c;
    } else if (is_summary_word(std::exchange(word, {}))) {
      return true;
    }
  }
  return false;
}

void SummaryRows::begin_row(Row row) {
  end_row();
  current_ = std::move(row);
}

void SummaryRows::add(size_t column, double value) {
  if (column >= columns_.size()) columns_.resize(column + 1);
  columns_[column].value = value;
}

bool SummaryRows::equals(double Column::*total, double share) const {
  const double tolerance = current_->label.kind == RowLabel::summary ? shown_rounding : 1e-9;
  return std::ranges::all_of(columns_, [&](const Column& column) {
    return std::abs(column.value - share * column.*total) <= tolerance * std::abs(column.value);
  });
}

// Small whole numbers are the sums of each other too often to tell anything without a label.
bool SummaryRows::sums_up(double Column::*total, double rows) const {
  const RowLabel::Kind kind = current_->label.kind;
  const bool is_labelled = kind == RowLabel::summary;
  const bool tells = std::ranges::any_of(columns_, [&](const Column& column) {
    return is_labelled || kind == RowLabel::gappy
               ? column.value != 0 && column.value != 1
               : !is_whole(column.value) || std::abs(column.value) >= 100;
  });
  return tells && rows > (is_labelled ? 0 : 1) &&
         (equals(total, 1) || (is_labelled && rows > 1 && equals(total, 1 / rows)));
}

bool SummaryRows::sums_up_ordinary_rows() const {
  return sums_up(&Column::group, group_rows_) || sums_up(&Column::whole, whole_rows_);
}

void SummaryRows::end_group() {
  for (Column& column : columns_) column.group = column.sizes = 0;
  group_rows_ = 0;
}

// A running sum of both signs comes back to any value by chance, and so tells only at the end.
void SummaryRows::add_ordinary() {
  if (closing_ && !suspect) suspect = closing_;
  closing_.reset();
  const RowLabel::Kind kind = current_->label.kind;
  const bool is_a_sum = kind != RowLabel::none && sums_up_ordinary_rows();
  // With no labels, 0, 100, 200, 300 would be a total.
  if (is_a_sum ||
      (kind == RowLabel::none && nonzero_rows_ > 2 && sums_up(&Column::whole, whole_rows_)) ||
      (kind == RowLabel::blank && whole_rows_ > 1 && equals(&Column::whole, 1 / whole_rows_)))
    suspect_if_last_ = current_;
  if (is_a_sum && std::ranges::all_of(columns_, [](const Column& column) {
        return column.sizes == std::abs(column.group);
      })) {
    if (!suspect) suspect = current_;
    return end_group();
  }
  for (Column& column : columns_) {
    column.group += column.value;
    column.sizes += std::abs(column.value);
    column.whole += column.value;
  }
  ++group_rows_;
  ++whole_rows_;
  nonzero_rows_ +=
      real(std::ranges::any_of(columns_, [](const Column& column) { return column.value != 0; }));
}

void SummaryRows::end_row() {
  if (!current_ || summary) return;
  const RowLabel& label = current_->label;
  const bool is_labelled = label.kind == RowLabel::summary;
  if (((is_labelled || label.kind == RowLabel::blank) && sums_up_ordinary_rows()) ||
      (is_labelled && whole_rows_ > 0 && sums_up(&Column::with_labelled, rows_))) {
    summary = current_;
    return;
  }
  for (Column& column : columns_) column.with_labelled += column.value;
  ++rows_;
  suspect_if_last_.reset();
  if (!is_labelled) return add_ordinary();
  if (current_->number == 1) {
    first_ = current_;
    for (Column& column : columns_) column.first = column.value;
    return;
  }
  if (!closing_ && is_bare_label(label.text)) closing_ = current_;
  end_group();
}

void SummaryRows::end_table() {
  end_row();
  if (!summary && (current_ = std::exchange(first_, {}))) {
    for (Column& column : columns_) column.value = column.first;
    if (whole_rows_ > 1 && sums_up(&Column::whole, whole_rows_)) summary = current_;
    if (!suspect && is_bare_label(current_->label.text)) suspect = current_;
  }
  current_.reset();
  if (!summary && !suspect && whole_rows_ > 0) summary = closing_;
  if (!suspect) suspect = suspect_if_last_;
}

}  // namespace salvage
