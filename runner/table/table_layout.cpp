// Finds a table's header, and its first row.
#include "runner/table/table_layout.hpp"

#include "core/base/text.hpp"
#include "runner/table/layout_doubts.hpp"
#include "runner/table/line_kinds.hpp"
#include "runner/table/separator.hpp"

namespace salvage {
namespace {

// Without the empty fields that a spreadsheet leaves at the end.
LineFields filled_fields(std::string_view line, char separator) {
  LineFields fields = fields_of(line, separator);
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

// pandas heads the columns of a plain array 0, 1, 2, after an empty name for its index.
bool is_header(const LineFields& fields) {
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
std::optional<LineFields> names_on(std::string_view line, const RowShape& shape,
                                   const std::string& first_row) {
  const bool commented = is_comment(line);
  if (commented) line = text_of_comment(line);
  const size_t filled = filled_fields(first_row, shape.separator).size();
  // numpy.savetxt writes a header as it was given, whatever separates the rows.
  for (const char separator : commented ? std::vector{shape.separator, ',', aligned_spaces}
                                        : std::vector{shape.separator}) {
    LineFields names = fields_of(line, separator);
    const size_t given = filled_fields(line, separator).size();
    if (!is_header(names) || given > shape.columns) continue;
    if (commented && names.size() == 1 && names[0].find(' ') != std::string::npos) continue;
    if (commented && names[0].ends_with(':')) continue;  // as in "# type: matrix"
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

struct Heading {
  size_t line;
  LineFields names;
};

bool is_prose(const Heading& heading) {
  constexpr auto words = std::to_array<std::string_view>(
      {"and", "are", "by", "for", "from", "in", "is", "of", "the", "with"});
  return std::ranges::any_of(
      heading.names, [&](std::string_view name) { return std::ranges::count(words, name) > 0; });
}

// Of several comments with as many words as there are columns: the nearest that is no sentence.
const Heading& likeliest(std::vector<Heading>& headings, const std::vector<std::string>& lines,
                         TableLayout& layout) {
  if (!std::ranges::all_of(headings, is_prose)) std::erase_if(headings, is_prose);
  if (headings[0].names != headings.back().names) {
    layout.warnings.push_back(
        fmt::format("\"{}\" is taken as the header; if \"{}\" is, put that just above the rows",
                    excerpt(lines[headings[0].line]), excerpt(lines[headings.back().line])));
  }
  return headings[0];
}

TableLayout layout_of(const std::vector<std::string>& lines, const RowShape& shape) {
  TableLayout layout{shape.separator, 0, shape.columns, {}};
  const auto is_row = [&](const std::string& line) {
    const LineFields fields = fields_of(line, shape.separator);
    return !is_comment(line) && fields.size() == shape.columns && !is_header(fields) &&
           2 * count_of(fields, is_value) > shape.values && count_of(fields, is_numeral) > 0;
  };
  const auto row =
      static_cast<size_t>(std::find_if(lines.begin(), lines.end(), is_row) - lines.begin());
  if (row == lines.size())
    throw bad_input("we found no row of numbers",
                    "write a header, then one row on each line; a label that starts with #, % or ! "
                    "needs quotes");
  // The header is the nearest line above that can be one. What lies between is read as rows, so
  // that a damaged first row is reported and not skipped.
  const LineFields first = fields_of(lines[row], shape.separator);
  const auto lacks_its_numbers = [&](const LineFields& names) {
    return std::ranges::equal(first, names, [](std::string_view value, std::string_view name) {
      return !is_numeral(value) || stands_for_a_number(name);
    });
  };
  enum Pass { plain, commented, like_a_row };
  for (const Pass pass : {plain, commented, like_a_row}) {
    std::vector<Heading> headings;
    for (size_t above = row; above-- > 0;) {
      if (is_comment(lines[above]) != (pass == commented) || is_rule(lines[above])) continue;
      const std::optional<LineFields> names = names_on(lines[above], shape, lines[row]);
      if (names && !(pass == plain && lacks_its_numbers(*names)))
        headings.push_back({above, *names});
    }
    if (headings.empty()) continue;
    const auto& [above, names] =
        pass == commented ? likeliest(headings, lines, layout) : headings[0];
    layout.names.assign(names.begin(), names.end());
    layout.first_row = above + 1;
    layout.has_row_names = pass != commented && names.front().empty() &&
                           !fields_of(lines[above], shape.separator)[0].empty();
    return layout;
  }
  for (layout.first_row = row; layout.first_row > 0; --layout.first_row) {
    const LineFields fields = fields_of(lines[layout.first_row - 1], shape.separator);
    const size_t values = count_of(fields, is_value);
    const bool has_only_gaps =
        fields.size() == shape.columns &&
        values + count_of(fields, [](std::string_view field) { return field.empty(); }) >=
            fields.size();
    if (is_comment(lines[layout.first_row - 1]) || (2 * values < fields.size() && !has_only_gaps))
      break;
  }
  return layout;
}

// Rows such as 1,5 may be one column with decimal commas.
TableLayout with_decimal_commas(const std::vector<std::string>& lines, const RowShape& shape,
                                TableLayout layout) {
  if (shape.separator != ',' || shape.columns != 2 ||
      (!layout.names.empty() && lines[layout.first_row - 1].find(',') != std::string::npos)) {
    return layout;
  }
  const RowShape whole = shape_of(lines, no_separator);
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

std::vector<LineFields> TableLayout::rows_of(const std::vector<std::string>& lines) const {
  std::vector<LineFields> rows;
  for (const std::string& line : std::span(lines).subspan(first_row)) {
    LineFields fields = fields_of(line, separator);
    if (fields.size() == columns && !is_comment(line) && !is_rule(line))
      rows.push_back(std::move(fields));
  }
  return rows;
}

TableLayout detect_layout(const std::vector<std::string>& lines) {
  const RowShape shape = best_shape(lines);
  TableLayout layout = with_decimal_commas(lines, shape, layout_of(lines, shape));
  settle_doubts(lines, layout);
  return layout;
}

}  // namespace salvage
