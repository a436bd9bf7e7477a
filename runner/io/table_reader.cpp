#include "runner/io/table_reader.hpp"

#include "core/base/text.hpp"
#include "runner/io/fields.hpp"

namespace salvage {
namespace {

constexpr size_t sample_lines = 200;
constexpr size_t sample_bytes = size_t{1} << 20U;

// How pandas writes a missing value that is alone on its row.
constexpr std::string_view lone_empty_field = "\"\"";

bool is_empty_row(std::string_view line) {
  return line != lone_empty_field && line.find_first_not_of(" \t,;|\"") == std::string::npos;
}

bool is_summary_label(std::string_view field) {
  if (field.empty() || std::isalpha(static_cast<unsigned char>(field[0])) == 0) return false;
  constexpr auto labels = std::to_array<std::string_view>(
      {"total", "totals", "grand_total", "sum", "mean", "average", "summe", "gesamt"});
  return std::find(labels.begin(), labels.end(), lower_case(as_identifier(field))) != labels.end();
}

}  // namespace

std::string as_identifier(std::string_view name) {
  std::string identifier;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x80 || std::isalnum(byte) != 0) {
      identifier += c;
    } else if (!identifier.ends_with('_')) {
      identifier += '_';
    }
  }
  if (identifier.ends_with('_') && !name.ends_with('_')) identifier.pop_back();
  return identifier;
}

std::optional<size_t> column_written(const std::string& name,
                                     const std::vector<std::string>& columns) {
  for (const bool exact : {true, false}) {
    const auto matches = [&](const std::string& own) {
      return (exact ? own : as_identifier(own)) == name;
    };
    const auto found = std::find_if(columns.begin(), columns.end(), matches);
    if (found == columns.end()) continue;
    if (std::any_of(found + 1, columns.end(), matches))
      throw bad_input(fmt::format("two columns are called \"{}\"", excerpt(name)),
                      "rename one of them");
    return static_cast<size_t>(found - columns.begin());
  }
  return std::nullopt;
}

TableReader::TableReader(ByteSource source, const std::string& file_name)
    : lines_(std::move(source), file_name) {
  size_t bytes = 0;
  size_t rows = 0;
  for (std::string line; rows < sample_lines && (bytes < sample_bytes || first_lines_.size() < 3) &&
                         lines_.next(line);) {
    // Excel's hint at the separator tells nothing that the rows do not.
    if (is_empty_row(line) || (line.starts_with("sep=") && line.size() == 5)) continue;
    bytes += line.size() + 1;
    rows += is_comment(line) ? 0U : 1U;
    first_numbers_.push_back(lines_.line_number);
    first_lines_.push_back(line);
  }
  if (first_lines_.empty())
    throw bad_input(file_name + " is empty", "write a header, then one row on each line");
  layout_ = within(file_name, [&] { return detect_layout(first_lines_); });
  replayed_ = layout_.first_row;
  has_header_ = !layout_.names.empty();
  for (size_t k = layout_.names.size(); k < layout_.columns; ++k)
    layout_.names.push_back(fmt::format("c{}", k + 1));
  for (std::string& name : layout_.names) {
    if (!name.empty() && name.find_first_not_of("0123456789") == std::string::npos)
      name = fmt::format("X{}", name);  // as R does
  }
}

std::optional<size_t> TableReader::find(const std::string& name) const {
  const std::string loose = lower_case(as_identifier(name));
  for (const bool exact : {true, false}) {
    std::optional<size_t> found;
    for (size_t k = 0; k < names().size(); ++k) {
      if (names()[k].empty() ||
          (exact ? names()[k] != name : lower_case(as_identifier(names()[k])) != loose))
        continue;
      if (found) {
        throw bad_input(fmt::format("{}: columns {} and {} are both called \"{}\"", file_name(),
                                    *found + 1, k + 1, excerpt(name)),
                        "rename one of them");
      }
      found = k;
    }
    if (found) return found;
  }
  return std::nullopt;
}

std::optional<size_t> TableReader::find_for_constant(const std::string& name) const {
  const std::optional<size_t> found = find(name);
  if (!found || names()[*found] == name) return found;
  throw bad_input(
      fmt::format("{} could be the constant, or the column \"{}\" of {}", name,
                  excerpt(names()[*found]), file_name()),
      "spell it as the header does for the column; for the constant, rename the column");
}

size_t TableReader::column(const std::string& name) const {
  if (const std::optional<size_t> found = find(name)) return *found;
  std::vector<std::string> known;
  for (size_t k = 0; k < names().size(); ++k) {
    if (name == std::to_string(k + 1)) return k;
    if (!names()[k].empty()) known.push_back(as_identifier(names()[k]));
  }
  throw bad_input(fmt::format("{} has no column \"{}\"", file_name(), excerpt(name)),
                  has_header_ ? did_you_mean(name, known)
                              : "we found no header in it: add one, or call its columns " +
                                    excerpt(join(known)));
}

bool TableReader::next_line() {
  if (replayed_ < first_lines_.size()) {
    line_number_ = first_numbers_[replayed_];
    line_ = std::move(first_lines_[replayed_++]);
    return true;
  }
  const bool found = lines_.next(line_);
  line_number_ = lines_.line_number;
  return found;
}

bool TableReader::next() {
  while (next_line()) {
    if (is_empty_row(line_) || (layout_.columns > 1 && line_ == lone_empty_field)) continue;
    bool is_closed = split_fields(line_, layout_.separator, fields_);
    // A row that only looks like a comment, with a label such as #7 in front, is still a row.
    if (is_comment(line_) &&
        (fields_.size() != layout_.columns || fields_.size() == 1 || fields_[0] == "#" ||
         fields_[0].starts_with("# ") || !parse_number(fields_[1]))) {
      continue;
    }
    ++row_number_;
    const size_t first_line = line_number_;
    for (int more = 0; !is_closed; ++more) {  // text in quotes may span lines
      const std::string before = line_;
      const bool goes_on = more < 100 && before.size() < LineReader::max_line_bytes && next_line();
      line_number_ = first_line;
      line_.insert(0, before + ' ');
      is_closed = split_fields(line_, layout_.separator, fields_);
      // With text after it, what seemed to close the quote opens another on a later row.
      const auto keeps_quote = [](std::string_view field) {
        return field.starts_with('"') && !field.starts_with("\"\"");
      };
      if (!goes_on || std::ranges::any_of(fields_, keeps_quote))
        throw error("a quote is never closed", "close it, or write a quote inside text as \"\"");
    }
    while (fields_.size() > layout_.columns && fields_.back().empty()) fields_.pop_back();
    if (fields_.size() == layout_.columns) {
      note_summary_label();
      return true;
    }
    throw error(fmt::format("it has {}, where the other rows have {}: {}",
                            counted(fields_.size(), "field"), layout_.columns, excerpt(line_)),
                "give every row the same fields; a file that was cut short ends in such a row");
  }
  check_decimal_marks();
  if (summary_error_) throw Error(*summary_error_);
  return false;
}

// A spreadsheet's totals end the table. A label that other rows follow is a name like any other.
void TableReader::note_summary_label() {
  if (!is_summary_label(fields_[0])) {
    label_is_a_name_ = label_is_a_name_ || summary_error_.has_value();
    summary_error_.reset();
  } else if (row_number_ == 1) {
    label_is_a_name_ = true;
  } else if (!summary_error_ && !label_is_a_name_) {
    summary_error_ = error(fmt::format("\"{}\" looks like a summary of the rows above", fields_[0]),
                           "delete that row, or give it another label if it is data");
  }
}

std::string TableReader::columns_text() const {
  std::vector<std::string> named = names();
  std::erase(named, "");
  const std::string list = excerpt(join(named), 200);
  if (!has_header_) return "its columns are " + list;
  return fmt::format("we took line {} as its header, so its columns are {}",
                     first_numbers_[layout_.first_row - 1], list);
}

double TableReader::number(size_t column) {
  const std::string_view field = fields_[column];
  const std::optional<ParsedNumber> parsed = parse_number(field);
  if (!parsed) {
    const std::string name = excerpt(names()[column]);
    if (is_missing(field)) {
      throw error(
          fmt::format("{} is missing{}", name, field.empty() ? "" : fmt::format(" ({})", field)),
          "every row needs a value in each column that is used");
    }
    throw error(fmt::format("{} is \"{}\", which is not a number", name, excerpt(field)),
                "write a plain number, with no unit and no thousands separator");
  }
  if (parsed->decimal_mark == 0) return parsed->value;
  if (decimal_mark_ == 0) {
    decimal_mark_ = parsed->decimal_mark;
    marked_example_ = field;
  } else if (decimal_mark_ != parsed->decimal_mark) {
    throw error(fmt::format("{} and the earlier {} have different decimal marks", excerpt(field),
                            excerpt(marked_example_)),
                "use one mark throughout, and no thousands separator");
  }
  mark_is_sure_ = mark_is_sure_ || !parsed->may_be_grouped;
  return parsed->value;
}

// Semicolons go with decimal commas, and every other separator with points.
void TableReader::check_decimal_marks() const {
  if (decimal_mark_ == 0 || mark_is_sure_ || (decimal_mark_ == ',') == (layout_.separator == ';'))
    return;
  throw bad_input(fmt::format("{}: in {} the \"{}\" could mark decimals or thousands", file_name(),
                              marked_example_, decimal_mark_),
                  "write numbers with a decimal point and no thousands separator, and separate "
                  "fields by commas");
}

Error TableReader::error(const std::string& cause, const std::string& remedy) const {
  return bad_input(fmt::format("{}:{}: row {}: {}", file_name(), line_number_, row_number_, cause),
                   remedy);
}

}  // namespace salvage
