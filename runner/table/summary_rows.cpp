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

void SummaryRows::begin_row(size_t line, size_t row, std::optional<std::string_view> label) {
  end_row();
  is_in_a_row_ = true;
  current_.reset();
  if (!label || !label->empty()) current_ = {line, row, std::string(label.value_or(""))};
}

void SummaryRows::add(size_t column, double value) {
  if (column >= columns_.size()) columns_.resize(column + 1);
  columns_[column].value = value;
}

// Zeros and ones are the sums of each other too often to tell anything.
bool SummaryRows::sums_up(double Column::*total, double rows) const {
  const bool is_labelled = !current_->label.empty();
  const auto all_are = [&](double share) {
    return std::ranges::all_of(columns_, [&](const Column& column) {
      return std::abs(column.value - share * column.*total) <=
             (is_labelled ? shown_rounding : 1e-9) * std::abs(column.value);
    });
  };
  const bool tells = std::ranges::any_of(columns_, [&](const Column& column) {
    return is_labelled ? column.value != 0 && column.value != 1
                       : !is_whole(column.value) || std::abs(column.value) >= 100;
  });
  return tells && rows > (is_labelled ? 0 : 1) &&
         (all_are(1) || (is_labelled && rows > 1 && all_are(1 / rows)));
}

void SummaryRows::end_row() {
  if (!std::exchange(is_in_a_row_, false) || summary) return;
  if (current_ && (sums_up(&Column::group, group_rows_) || sums_up(&Column::whole, whole_rows_) ||
                   sums_up(&Column::with_labelled, rows_))) {
    summary = current_;
    return;
  }
  for (Column& column : columns_) column.with_labelled += column.value;
  ++rows_;
  if (!current_ || current_->label.empty()) {
    if (closing_ && !suspect) suspect = closing_;
    closing_.reset();
    for (Column& column : columns_) {
      column.group += column.value;
      column.whole += column.value;
    }
    ++group_rows_;
    ++whole_rows_;
  } else if (current_->row == 1) {
    first_ = current_;
    for (Column& column : columns_) column.first = column.value;
  } else {
    if (!closing_ && is_bare_label(current_->label)) closing_ = current_;
    for (Column& column : columns_) column.group = 0;
    group_rows_ = 0;
  }
}

void SummaryRows::end_table() {
  end_row();
  if (summary) return;
  if ((current_ = first_)) {
    for (Column& column : columns_) column.value = column.first;
    if (whole_rows_ > 1 && sums_up(&Column::whole, whole_rows_)) summary = first_;
    if (!suspect && is_bare_label(first_->label)) suspect = first_;
  }
  if (!summary && !suspect && whole_rows_ > 0) summary = closing_;
}

}  // namespace salvage
