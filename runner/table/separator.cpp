#include "runner/table/separator.hpp"

#include "runner/table/line_kinds.hpp"

namespace salvage {
namespace {

// Spaces also stand inside text, so against another separator they must explain clearly more. But
// tabs are often mixed with them, commas may mark decimals, and a header tells the most.
double lead_for_spaces(const std::vector<std::string>& lines, const RowShape& spaces,
                       const RowShape& rival) {
  if (rival.is_headed && !spaces.is_headed) return infinity;
  const bool is_mixed =
      (rival.separator == '\t' || rival.separator == ',') &&
      std::any_of(lines.begin(), lines.end(), [&](const std::string& line) {
        return !is_comment(line) && count_of(fields_of(line, rival.separator), holds_several) > 0;
      });
  return is_mixed ? 1.02 : 2;
}

}  // namespace

bool holds_several(std::string_view field) {
  const LineFields parts = fields_of(field, aligned_spaces);
  return parts.size() > 1 && count_of(parts, is_numeral) > 0 &&
         (count_of(parts, is_value) == parts.size() || field.find("  ") != std::string::npos);
}

RowShape shape_of(const std::vector<std::string>& lines, char separator) {
  const auto digits_in = [](std::string_view text) {
    return real(
        std::count_if(text.begin(), text.end(), [](char c) { return c >= '0' && c <= '9'; }));
  };
  std::map<size_t, double> digits_by_columns;
  std::map<size_t, size_t> values_by_columns;
  double all_digits = 0;
  for (const std::string& line : lines) {
    if (is_comment(line)) continue;
    const LineFields fields = fields_of(line, separator);
    all_digits += digits_in(line);
    for (const std::string_view field : fields) {
      if (is_numeral(field)) digits_by_columns[fields.size()] += digits_in(field);
    }
    if (count_of(fields, is_numeral) == 0) continue;
    values_by_columns[fields.size()] =
        std::max(values_by_columns[fields.size()], count_of(fields, is_value));
  }
  RowShape shape{separator};
  for (const auto& [columns, digits] : digits_by_columns) {
    if (digits / all_digits >= shape.explained)
      shape = {separator, columns, values_by_columns[columns], digits / all_digits};
  }
  for (const std::string& line : lines) {
    const LineFields fields = fields_of(is_comment(line) ? text_of_comment(line) : line, separator);
    if (count_of(fields, is_numeral) == 0) {
      shape.is_headed = shape.is_headed || (fields.size() == shape.columns && !is_rule(line));
    } else if (!is_comment(line) && fields.size() == shape.columns) {
      break;
    }
  }
  return shape;
}

RowShape best_shape(const std::vector<std::string>& lines) {
  RowShape best{no_separator};
  for (const char separator : {'\t', ';', '|', ',', aligned_spaces, no_separator}) {
    const RowShape shape = shape_of(lines, separator);
    if (shape.columns < 2 && separator != no_separator) continue;
    const bool is_rival = separator == aligned_spaces && best.columns > 0;
    if (shape.explained > best.explained * (is_rival ? lead_for_spaces(lines, shape, best) : 1.02))
      best = shape;
  }
  return best;
}

}  // namespace salvage
