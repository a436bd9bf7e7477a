// A table in text, in the forms that R, pandas, NumPy, Fortran and spreadsheets write.
#include <set>

#include "core/base/text.hpp"
#include "runner/io/encoding.hpp"
#include "runner/table/line_kinds.hpp"
#include "runner/table/row_labels.hpp"
#include "runner/table/rows.hpp"
#include "runner/table/separator.hpp"
#include "runner/table/table_layout.hpp"

namespace salvage {
namespace {

constexpr size_t sample_lines = 200, sample_bytes = size_t{1} << 20U;
constexpr size_t most_lines_in_quotes = 100;

// With text after it, what seemed to close a quote opens another on a later row.
bool keeps_a_quote(const LineFields& fields) {
  return std::ranges::any_of(fields, [](std::string_view field) {
    return field.starts_with('"') && !field.starts_with("\"\"");
  });
}

// The first lines of a file, and the number of each.
struct FirstLines {
  // With the lines of each quoted text as one.
  [[nodiscard]] FirstLines joined(char separator) const {
    FirstLines whole;
    LineFields fields;
    for (size_t k = 0; k < texts.size(); ++k) {
      std::string line = texts[k];
      size_t last = k;
      bool is_closed = is_comment(line) || split_fields(line, separator, fields);
      while (!is_closed && last + 1 < std::min(texts.size(), k + most_lines_in_quotes))
        is_closed = split_fields(line += ' ' + texts[++last], separator, fields);
      const bool joins = last > k && is_closed && !keeps_a_quote(fields);
      whole.texts.push_back(joins ? line : texts[k]);
      whole.numbers.push_back(numbers[k]);
      if (joins) k = last;
    }
    return whole;
  }

  std::vector<std::string> texts;
  std::vector<size_t> numbers;
};

class TextRows final : public Rows {
 public:
  TextRows(ByteSource source, const std::string& file_name) : lines_(std::move(source), file_name) {
    read_first_lines();
    within(file_name, [&] { find_layout(); });
    for (const std::string& warning : layout_.warnings)
      warnings.push_back(fmt::format("{}: {}", file_name, warning));
    names = layout_.names;
    name_columns(layout_.columns);
    replayed_ = layout_.first_row;
    if (has_header) header_line = first_.numbers[replayed_ - 1];
    while (replayed_ < first_.texts.size() && is_rule_under_header(first_.texts[replayed_]))
      ++replayed_;
    for (size_t k = 0; k < replayed_; ++k) opening_lines_.insert(first_.texts[k]);
    if (!has_header && replayed_ == 1) note_hidden_numbers(first_.texts[0], first_.numbers[0]);
    look_at_rows();
  }

  bool next() override {
    while (next_line()) {
      if (is_empty_row(line_) || (layout_.columns > 1 && line_ == lone_empty_field)) continue;
      note_hidden_numbers(line_, line_number_);
      // Files that cat has joined open alike, and a ruled table repeats its rule.
      if (opening_lines_.contains(line_)) continue;
      const bool is_closed = split_fields(line_, layout_.separator, fields_);
      if (is_comment(line_) && !only_looks_like_a_comment()) continue;
      ++row_number_;
      if (!is_closed) close_quote();
      while (fields_.size() > layout_.columns && fields_.back().empty()) fields_.pop_back();
      if (fields_.size() != layout_.columns) {
        throw error(fmt::format("it has {}, where the other rows have {}: {}",
                                counted(fields_.size(), "field"), layout_.columns, excerpt(line_)),
                    "give every row the same fields; a file that was cut short ends in such a row");
      }
      summaries_.begin_row({line_number_, row_number_, labels_.label_of(fields_)});
      return true;
    }
    check_decimal_marks();
    check_summaries();
    if (lines_.warning) warnings.push_back(*std::exchange(lines_.warning, {}));
    return false;
  }

  double number(size_t column) override {
    const std::string_view field = fields_[column];
    const std::optional<ParsedNumber> parsed = parse_number(field);
    if (!parsed && is_missing(field)) throw missing(column, field);
    if (!parsed || (parsed->lacks_letter && !has_exponents_)) {
      throw error(fmt::format("{} is \"{}\", which is not a number", excerpt(names[column]),
                              excerpt(field)),
                  "write a plain number, with no unit and no thousands separator");
    }
    if (parsed->decimal_mark != 0) note_decimal_mark(*parsed, field);
    summaries_.add(column, parsed->value);
    return parsed->value;
  }

  [[nodiscard]] std::string place() const override { return place_of(line_number_, row_number_); }

  // The lines that are neither empty nor comments, in the proportion of rows to lines so far.
  [[nodiscard]] uint64_t count(ByteSource again) const override {
    double count = 0;
    for (std::string bytes; again(bytes); bytes.clear()) {
      for (size_t at = 0; (at = bytes.find('\n', at)) != std::string::npos;)
        count += real(++at < bytes.size() &&
                      std::string_view("\r\n#%!").find(bytes[at]) == std::string::npos);
    }
    return static_cast<uint64_t>(count * real(row_number_) /
                                 real(std::max<size_t>(lines_.line_number, 1)));
  }

 private:
  void read_first_lines() {
    size_t bytes = 0;
    size_t rows = 0;
    for (std::string line; rows < sample_lines &&
                           (bytes < sample_bytes || first_.texts.size() < 3) &&
                           lines_.next(line);) {
      // Excel's hint at the separator tells nothing that the rows do not.
      if (line.starts_with("sep=") && line.size() == 5) opening_lines_.insert(line);
      if (is_empty_row(line) || opening_lines_.contains(line)) continue;
      bytes += line.size() + 1;
      rows += is_comment(line) ? 0U : 1U;
      first_.numbers.push_back(lines_.line_number);
      first_.texts.push_back(line);
    }
    if (first_.texts.empty())
      throw bad_input(lines_.name + " is empty", "write a header, then one row on each line");
  }

  // Where a quote opens depends on the separator.
  void find_layout() {
    for (const char separator : {',', ';', '\t', '|', aligned_spaces}) {
      FirstLines joined = first_.joined(separator);
      if (joined.texts.size() == first_.texts.size() ||
          best_shape(joined.texts).separator != separator)
        continue;
      first_ = std::move(joined);
      break;
    }
    layout_ = detect_layout(first_.texts);
  }

  // Two dashes also stand for a missing value, unless they underline names as short.
  [[nodiscard]] bool is_rule_under_header(const std::string& line) const {
    const LineFields fields = fields_of(line, layout_.separator);
    const bool may_be_missing = std::ranges::count(fields, "--") == std::ssize(fields) &&
                                std::ranges::any_of(layout_.names, [](const std::string& name) {
                                  return name.size() != 2;
                                });
    return is_rule(line) && !may_be_missing;
  }

  void look_at_rows() {
    const std::vector<LineFields> rows = layout_.rows_of(first_.texts);
    labels_ = {rows, layout_.columns};
    for (const LineFields& row : rows) {
      for (const std::string_view field : row) {
        if (!is_numeral(field)) continue;
        const ParsedNumber parsed = *parse_number(field);
        has_exponents_ = has_exponents_ || field.find_first_of("eEdDqQ") != std::string::npos;
        has_decimal_commas_ =
            has_decimal_commas_ ||
            (parsed.decimal_mark == ',' && !parsed.may_be_grouped && layout_.separator != ',');
      }
    }
  }

  bool next_line() {
    if (replayed_ < first_.texts.size()) {
      line_number_ = first_.numbers[replayed_];
      line_ = std::move(first_.texts[replayed_++]);
      return true;
    }
    const bool found = lines_.next(line_);
    line_number_ = lines_.line_number;
    return found;
  }

  // A row may have a label such as #7 in front, unless that is a number that has been commented
  // out.
  bool only_looks_like_a_comment() {
    if (fields_.size() != layout_.columns || fields_[0].size() < 2 ||
        std::none_of(fields_.begin() + 1, fields_.end(), is_numeral)) {
      check_is_no_other_header();
      return false;
    }
    const bool is_row = fields_[0][1] != ' ';
    if (!labels_.starts_with_text() && (!is_row || is_numeral(fields_[0].substr(1)))) return false;
    if (!std::exchange(has_warned_of_marks_.at(is_row ? 1 : 0), true)) {
      warnings.push_back(
          fmt::format("{}:{}: \"{}\" is {}", lines_.name, line_number_, excerpt(line_),
                      is_row ? "read as data; if it is a comment, put a space after its first sign"
                             : "skipped as a comment; if it is data, put its label in quotes"));
    }
    return is_row;
  }

  // A spreadsheet shows ### for a number that is too wide. A row of those is a comment too.
  void note_hidden_numbers(const std::string& line, size_t number) {
    if (has_warned_of_hashes_ || !trim(line).starts_with("###")) return;
    const LineFields fields = fields_of(line, layout_.separator);
    const auto is_hidden = [](std::string_view field) {
      return field.size() >= 3 && field.find_first_not_of('#') == std::string::npos;
    };
    if (fields.size() != layout_.columns || !std::ranges::all_of(fields, is_hidden)) return;
    has_warned_of_hashes_ = true;
    warnings.push_back(fmt::format(
        "{}:{}: \"{}\" is skipped as a comment, as are any more such lines; if it stands for "
        "numbers, widen the column in the spreadsheet and copy it again",
        lines_.name, number, excerpt(line)));
  }

  // Files that cat has joined may have their columns in another order.
  void check_is_no_other_header() const {
    for (const char separator : {layout_.separator, ',', aligned_spaces}) {
      const LineFields others = fields_of(text_of_comment(line_), separator);
      const auto is_known = [&](std::string_view name) {
        return std::ranges::count(layout_.names, name) > 0;
      };
      if (others.size() != layout_.names.size() || std::ranges::count_if(others, is_known) < 2 ||
          std::ranges::equal(others, layout_.names,
                             [&](std::string_view other, std::string_view own) {
                               return other == own || !is_known(other);
                             }))
        continue;
      throw bad_input(fmt::format("{}:{}: \"{}\" names the columns in another order", lines_.name,
                                  line_number_, excerpt(line_)),
                      "join only files with the same columns; or if it is no header, delete it");
    }
  }

  void close_quote() {
    const size_t first_line = line_number_;
    for (size_t more = 0;; ++more) {
      const std::string before = line_;
      const bool goes_on =
          more < most_lines_in_quotes && before.size() < LineReader::max_line_bytes && next_line();
      line_number_ = first_line;
      line_.insert(0, before + ' ');
      const bool is_closed = split_fields(line_, layout_.separator, fields_);
      if (!goes_on || keeps_a_quote(fields_))
        throw error("a quote is never closed", "close it, or write a quote inside text as \"\"");
      if (is_closed) return;
    }
  }

  [[nodiscard]] std::string text_of(const SummaryRows::Row& row) const {
    return fmt::format(
        "{}: {}", place_of(row.line, row.number),
        row.label.text.empty() ? "it" : fmt::format("\"{}\"", excerpt(row.label.text)));
  }

  void check_summaries() {
    summaries_.end_table();
    if (const std::optional<SummaryRows::Row>& row = summaries_.summary) {
      throw bad_input(text_of(*row) + " looks like a summary of other rows",
                      "delete all such rows, or give them another label if they are data");
    }
    if (const std::optional<SummaryRows::Row>& row = summaries_.suspect)
      warnings.push_back(text_of(*row) +
                         " is read as data; if it is a summary of other rows, delete it");
  }

  void note_decimal_mark(const ParsedNumber& parsed, std::string_view field) {
    if (decimal_mark_ == 0) {
      decimal_mark_ = parsed.decimal_mark;
      marked_example_ = field;
    } else if (decimal_mark_ != parsed.decimal_mark) {
      throw error(fmt::format("{} and the earlier {} have different decimal marks", excerpt(field),
                              excerpt(marked_example_)),
                  "use one mark throughout, and no thousands separator");
    }
    mark_is_sure_ = mark_is_sure_ || !parsed.may_be_grouped;
  }

  // Semicolons go with decimal commas, and every other separator with points.
  void check_decimal_marks() const {
    if (decimal_mark_ == 0 || mark_is_sure_ ||
        (decimal_mark_ == ',') == (layout_.separator == ';' || has_decimal_commas_))
      return;
    throw bad_input(fmt::format("{}: in {} the \"{}\" could mark decimals or thousands",
                                lines_.name, marked_example_, decimal_mark_),
                    "write numbers with a decimal point and no thousands separator, and separate "
                    "fields by commas");
  }

  [[nodiscard]] std::string place_of(size_t line, size_t row) const {
    return fmt::format("{}:{}: row {}", lines_.name, line, row);
  }

  LineReader lines_;
  FirstLines first_;
  size_t replayed_ = 0;
  TableLayout layout_;
  std::set<std::string> opening_lines_;
  LabelColumns labels_;
  bool has_exponents_ = false, has_decimal_commas_ = false, has_warned_of_hashes_ = false;
  std::array<bool, 2> has_warned_of_marks_{};

  std::string line_;
  size_t line_number_ = 0, row_number_ = 0;
  LineFields fields_;

  char decimal_mark_ = 0;
  bool mark_is_sure_ = false;
  std::string marked_example_;
  SummaryRows summaries_;
};

}  // namespace

std::unique_ptr<Rows> text_rows(ByteSource source, const std::string& file_name) {
  return std::make_unique<TextRows>(std::move(source), file_name);
}

}  // namespace salvage
