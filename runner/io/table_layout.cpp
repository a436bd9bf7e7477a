#include "runner/io/table_layout.hpp"

#include <set>

#include "core/base/text.hpp"
#include "runner/io/fields.hpp"

namespace salvage {
namespace {

using Fields = std::vector<std::string_view>;

// No line holds this, so it leaves each line whole.
constexpr char no_separator = '\n';

Fields fields_of(std::string_view line, char separator) {
  Fields fields;
  split_fields(line, separator, fields);
  return fields;
}

// Without the empty fields that a spreadsheet leaves at the end.
Fields filled_fields(std::string_view line, char separator) {
  Fields fields = fields_of(line, separator);
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

bool is_value(std::string_view field) {
  return !field.empty() && (parse_number(field) || is_missing(field));
}

bool is_numeral(std::string_view field) {
  return field.find_first_of("0123456789") != std::string::npos && parse_number(field);
}

size_t count_of(const Fields& fields, bool (*test)(std::string_view)) {
  return static_cast<size_t>(std::count_if(fields.begin(), fields.end(), test));
}

// What most of the lines with a number in them look like under one separator.
struct Shape {
  char separator;
  size_t columns = 0, values = 0;
  double explained = 0;  // the share of all digits that stand in numbers, on lines of that shape
};

Shape shape_of(const std::vector<std::string>& lines, char separator) {
  const auto digits_in = [](std::string_view text) {
    return real(
        std::count_if(text.begin(), text.end(), [](char c) { return c >= '0' && c <= '9'; }));
  };
  std::map<size_t, double> digits_by_columns;
  std::map<size_t, size_t> values_by_columns;
  double all_digits = 0;
  for (const std::string& line : lines) {
    if (is_comment(line)) continue;
    const Fields fields = fields_of(line, separator);
    all_digits += digits_in(line);
    for (const std::string_view field : fields) {
      if (is_numeral(field)) digits_by_columns[fields.size()] += digits_in(field);
    }
    values_by_columns[fields.size()] =
        std::max(values_by_columns[fields.size()], count_of(fields, is_value));
  }
  Shape shape{separator};
  for (const auto& [columns, digits] : digits_by_columns) {
    if (digits / all_digits >= shape.explained)
      shape = {separator, columns, values_by_columns[columns], digits / all_digits};
  }
  return shape;
}

// Spaces also stand inside text and commas inside numbers, so they must explain clearly more.
Shape best_shape(const std::vector<std::string>& lines) {
  Shape best{no_separator};
  for (const char separator : {'\t', ';', '|', ',', aligned_spaces, no_separator}) {
    const Shape shape = shape_of(lines, separator);
    if (shape.columns < 2 && separator != no_separator) continue;
    const bool is_rival = separator == aligned_spaces && best.columns > 0;
    if (shape.explained > best.explained * (is_rival ? 2 : 1.02)) best = shape;
  }
  return best;
}

// pandas heads the columns of a plain array 0, 1, 2, after an empty name for its index.
bool is_header(const Fields& fields) {
  bool is_numbered = fields.size() > 1 && fields[0].empty();
  for (size_t k = 1; k < fields.size(); ++k)
    is_numbered = is_numbered && fields[k] == std::to_string(k - 1);
  if (is_numbered) return true;
  const auto is_name = [](std::string_view field) {
    return !field.empty() && (field.size() == 1 || !is_value(field));
  };
  return count_of(fields, is_numeral) == 0 && count_of(fields, is_name) > 0;
}

// The names on a line, if it can head rows of this shape. R leaves out the name of its row names.
std::optional<Fields> names_on(std::string_view line, const Shape& shape,
                               const std::string& first_row) {
  const bool commented = is_comment(line);
  if (commented) line = line.substr(std::min(line.find_first_not_of("# \t"), line.size()));
  const size_t filled = filled_fields(first_row, shape.separator).size();
  // numpy.savetxt writes a header as it was given, whatever separates the rows.
  for (const char separator : commented ? std::vector{shape.separator, ',', aligned_spaces}
                                        : std::vector{shape.separator}) {
    Fields names = fields_of(line, separator);
    const size_t given = filled_fields(line, separator).size();
    if (!is_header(names) || given > shape.columns) continue;
    if (commented && names.size() == 1 && names[0].find(' ') != std::string::npos) continue;
    const bool has_row_names =
        !commented && names.size() + 1 == shape.columns && filled == shape.columns;
    if (has_row_names) names.insert(names.begin(), "");
    if (!has_row_names && names.size() != shape.columns && given != filled) continue;
    // A title in a spreadsheet fills one field of many.
    if (2 * count_of(names, [](std::string_view name) { return !name.empty(); }) < filled) continue;
    names.resize(shape.columns);
    return names;
  }
  return std::nullopt;
}

TableLayout layout_of(const std::vector<std::string>& lines, const Shape& shape) {
  TableLayout layout{shape.separator, 0, shape.columns, {}};
  const auto is_row = [&](const std::string& line) {
    const Fields fields = fields_of(line, shape.separator);
    return !is_comment(line) && fields.size() == shape.columns && !is_header(fields) &&
           2 * count_of(fields, is_value) > shape.values && count_of(fields, is_numeral) > 0;
  };
  const auto row =
      static_cast<size_t>(std::find_if(lines.begin(), lines.end(), is_row) - lines.begin());
  if (row == lines.size())
    throw bad_input("we found no row of numbers", "write a header, then one row on each line");
  // The header is the nearest line above that can be one. What lies between is read as rows, so
  // that a damaged first row is reported and not skipped.
  for (const bool commented : {false, true}) {
    for (size_t above = row; above-- > 0;) {
      if (is_comment(lines[above]) != commented) continue;
      if (const std::optional<Fields> names = names_on(lines[above], shape, lines[row])) {
        layout.names.assign(names->begin(), names->end());
        layout.first_row = above + 1;
        layout.has_row_names = !commented && names->front().empty() &&
                               !fields_of(lines[above], shape.separator)[0].empty();
        return layout;
      }
    }
  }
  for (layout.first_row = row; layout.first_row > 0; --layout.first_row) {
    const Fields fields = fields_of(lines[layout.first_row - 1], shape.separator);
    if (is_comment(lines[layout.first_row - 1]) || 2 * count_of(fields, is_value) < fields.size())
      break;
  }
  return layout;
}

bool is_digits(std::string_view field) {
  return !field.empty() && field.find_first_not_of("0123456789") == std::string::npos;
}

std::vector<Fields> rows_of(const std::vector<std::string>& lines, const TableLayout& layout) {
  std::vector<Fields> rows;
  for (const std::string& line : std::span(lines).subspan(layout.first_row)) {
    Fields fields = fields_of(line, layout.separator);
    if (fields.size() == layout.columns && !is_comment(line)) rows.push_back(std::move(fields));
  }
  return rows;
}

// R quotes its row names. Without quotes they must differ, and be neither measurements nor the
// start of numbers such as 1,200 that the separator has cut in two.
void check_row_names(const std::vector<std::string>& lines, const TableLayout& layout) {
  if (!layout.has_row_names || trim(lines[layout.first_row]).starts_with('"')) return;
  const std::vector<Fields> rows = rows_of(lines, layout);
  std::set<std::string_view> seen;
  bool plausible = std::ranges::all_of(rows, [&](const Fields& row) {
    return seen.insert(row[0]).second && (is_digits(row[0]) || !is_numeral(row[0]));
  });
  for (size_t k = 1; k < layout.columns; ++k) {
    plausible = plausible && !std::ranges::all_of(rows, [&](const Fields& row) {
                  const std::string_view group = row[k].substr(0, row[k].find_first_of(".,"));
                  return is_digits(group) && group.size() == 3 &&
                         is_digits(row[k - 1].substr(row[k - 1].starts_with('-') ? 1 : 0));
                });
  }
  if (plausible) return;
  throw bad_input(fmt::format("the header has {}, but rows such as \"{}\" have {} fields",
                              counted(layout.columns - 1, "name"), excerpt(lines[layout.first_row]),
                              layout.columns),
                  "give every column a name, row labels too, and write no thousands separator");
}

// Without its index, pandas heads unnamed columns 0, 1, 2, and writes each float with a point.
void check_first_row(const std::vector<std::string>& lines, const TableLayout& layout) {
  if (!layout.names.empty()) return;
  const std::vector<Fields> rows = rows_of(lines, layout);
  if (rows.size() < 2) return;
  bool has_floats = false;
  for (size_t k = 0; k < layout.columns; ++k) {
    if (rows[0][k] != std::to_string(k)) return;
    has_floats = has_floats || std::none_of(rows.begin() + 1, rows.end(), [&](const Fields& row) {
                   return is_digits(row[k].substr(row[k].starts_with('-') ? 1 : 0));
                 });
  }
  if (!has_floats) return;
  throw bad_input(
      fmt::format("the first row, \"{}\", could be data, or pandas' header for unnamed columns",
                  excerpt(lines[layout.first_row])),
      "head the columns with names, such as y");
}

// Rows such as 1,5 may be one column with decimal commas.
TableLayout with_decimal_commas(const std::vector<std::string>& lines, const Shape& shape,
                                TableLayout layout) {
  if (shape.separator != ',' || shape.columns != 2 ||
      (!layout.names.empty() && lines[layout.first_row - 1].find(',') != std::string::npos)) {
    return layout;
  }
  const Shape whole = shape_of(lines, no_separator);
  if (whole.explained < shape.explained) return layout;
  // They are not row names if the header has quotes, as R would have quoted both.
  bool ambiguous = layout.names.empty() || !lines[layout.first_row - 1].starts_with('"');
  for (size_t k = layout.first_row; k < lines.size() && !layout.names.empty(); ++k) {
    ambiguous = ambiguous && lines[k].starts_with(fmt::format("{},", k - layout.first_row + 1));
  }
  if (!ambiguous) return layout_of(lines, whole);
  throw bad_input(fmt::format("\"{}\" could be two numbers, or one with a decimal comma",
                              excerpt(lines[layout.first_row])),
                  "if two, name both in a header; if one, write decimals with a point");
}

}  // namespace

bool is_comment(std::string_view line) {
  line = trim(line);
  return line.starts_with('#') && !is_missing(line.substr(0, line.find_first_of(",;|\t ")));
}

TableLayout detect_layout(const std::vector<std::string>& lines) {
  const Shape shape = best_shape(lines);
  TableLayout layout = with_decimal_commas(lines, shape, layout_of(lines, shape));
  check_row_names(lines, layout);
  check_first_row(lines, layout);
  return layout;
}

}  // namespace salvage
