#include "runner/table/layout_doubts.hpp"

#include <set>

#include "core/base/text.hpp"
#include "runner/table/separator.hpp"

namespace salvage {
namespace {

constexpr double earliest_year = 1800, latest_year = 2200, longest_step_in_years = 10;

// R quotes its row names. Without quotes they must differ, and be neither measurements nor the
// start of numbers such as 1,200 that the separator has cut in two.
void check_row_names(const std::vector<std::string>& lines, const TableLayout& layout) {
  if (!layout.has_row_names || trim(lines[layout.first_row]).starts_with('"')) return;
  const std::vector<LineFields> rows = layout.rows_of(lines);
  std::set<std::string_view> seen;
  bool plausible = std::ranges::all_of(rows, [&](const LineFields& row) {
    return seen.insert(row[0]).second && (is_digits(row[0]) || !is_numeral(row[0]));
  });
  for (size_t k = 1; k < layout.columns; ++k) {
    plausible = plausible && !std::ranges::all_of(rows, [&](const LineFields& row) {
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
void check_numbered_columns(const std::vector<std::string>& lines, const TableLayout& layout) {
  const std::vector<LineFields> rows = layout.rows_of(lines);
  if (rows.size() < 2) return;
  bool has_floats = false;
  for (size_t k = 0; k < layout.columns; ++k) {
    if (rows[0][k] != std::to_string(k)) return;
    has_floats =
        has_floats || std::none_of(rows.begin() + 1, rows.end(), [&](const LineFields& row) {
          return is_digits(row[k].substr(row[k].starts_with('-') ? 1 : 0));
        });
  }
  if (!has_floats) return;
  throw bad_input(
      fmt::format("the first row, \"{}\", could be data, or pandas' header for unnamed columns",
                  excerpt(lines[layout.first_row])),
      "head the columns with names, such as y");
}

std::vector<double> numbers_in(const LineFields& row) {
  std::vector<double> numbers;
  for (const std::string_view field : row) {
    if (is_numeral(field)) numbers.push_back(parse_number(field)->value);
  }
  return numbers;
}

bool are_years(const std::vector<double>& numbers) {
  return !numbers.empty() && std::ranges::all_of(numbers, [](double x) {
    return is_whole(x) && x >= earliest_year && x <= latest_year;
  });
}

bool rise_evenly(const std::vector<double>& numbers, size_t fewest) {
  if (numbers.size() < fewest || numbers[1] == numbers[0]) return false;
  const double step = numbers[1] - numbers[0];
  return std::adjacent_find(numbers.begin(), numbers.end(), [&](double a, double b) {
           return std::abs(b - a - step) > 1e-9 * std::abs(step);
         }) == numbers.end();
}

// Columns may be named by years, doses or wavelengths.
void take_header_of_numbers(const std::vector<std::string>& lines, TableLayout& layout) {
  const std::vector<LineFields> rows = layout.rows_of(lines);
  if (rows.size() < 2 || rows[0] != fields_of(lines[layout.first_row], layout.separator)) return;
  const std::span<const LineFields> below = std::span(rows).subspan(1);
  const auto is_only_in_first = [&](const auto& test) {
    return test(numbers_in(rows[0])) && std::ranges::none_of(below, [&](const LineFields& row) {
             return test(numbers_in(row));
           });
  };
  bool has_a_name = false;
  for (size_t k = 0; k < layout.columns; ++k) {
    has_a_name =
        has_a_name ||
        (!rows[0][k].empty() &&
         (rows[0][k].size() == 1 ? !is_numeral(rows[0][k]) : !is_value(rows[0][k])) &&
         std::ranges::all_of(below, [&](const LineFields& row) { return is_numeral(row[k]); }));
  }
  const bool has_years = is_only_in_first(are_years);
  const bool has_steps =
      is_only_in_first([](const auto& numbers) { return rise_evenly(numbers, 3); });
  const std::vector<double> first = numbers_in(rows[0]);
  const std::string line = excerpt(lines[layout.first_row]);
  // R and pandas leave the name of their index empty.
  const bool heads_an_index = layout.columns > 1 && std::ranges::count(rows[0], "") == 1 &&
                              rows[0][0].empty() &&
                              std::ranges::none_of(below, [](const LineFields& row) {
                                return row[0].empty() || (is_numeral(row[0]) && !is_digits(row[0]));
                              });
  const bool is_numbered =
      first.size() == layout.columns && rise_evenly(first, 3) && first[0] == 0 && first[1] == 1;
  if (heads_an_index || (has_a_name && (has_years || has_steps)) ||
      (has_years && rise_evenly(first, 2) &&
       std::abs(first[1] - first[0]) <= longest_step_in_years)) {
    layout.names.assign(rows[0].begin(), rows[0].end());
    ++layout.first_row;
    layout.warnings.push_back(
        fmt::format("\"{}\" is taken as the header, though it holds numbers; if it is data, put a "
                    "header above it",
                    line));
  } else if (has_a_name || has_years || has_steps || is_numbered) {
    layout.warnings.push_back(fmt::format(
        "\"{}\" is read as the first row, but looks like a header; if it is one, start each name "
        "with a letter",
        line));
  }
}

// As in 1.25E+00-1.50E+00, where a minus sign fills a field of fixed width.
bool holds_touching_numbers(std::string_view field) {
  const auto is_decimal = [](std::string_view part) {
    return part.find('.') != std::string::npos && is_numeral(part);
  };
  constexpr size_t longest = 400;
  for (size_t at = 0;
       field.size() < longest && (at = field.find('-', at + 1)) != std::string::npos;) {
    if (is_decimal(field.substr(0, at)) &&
        is_decimal(field.substr(at, field.find_first_not_of("0123456789.", at + 1) - at)))
      return true;
  }
  return false;
}

// With no header to count the columns by, nothing would show that they have shifted.
void check_one_separator(const std::vector<std::string>& lines, TableLayout& layout) {
  for (const LineFields& row : layout.rows_of(lines)) {
    const auto crowded = std::ranges::find_if(row, [](std::string_view field) {
      return holds_several(field) || holds_touching_numbers(field);
    });
    if (crowded == row.end()) continue;
    layout.warnings.push_back(fmt::format(
        "\"{}\" is read as one field, c{}; if it is several, use one separator throughout",
        excerpt(*crowded), crowded - row.begin() + 1));
    return;
  }
}

// As in "1 200<tab>0.5".
void check_spaced_thousands(const std::vector<std::string>& lines, const TableLayout& layout) {
  const auto is_grouped = [](std::string_view field) {
    const LineFields parts = fields_of(field, aligned_spaces);
    return parts.size() == 2 && field.size() == parts[0].size() + 1 + parts[1].size() &&
           is_digits(parts[0]) && parts[0].size() <= 3 &&
           std::min(parts[1].find_first_not_of("0123456789"), parts[1].size()) == 3;
  };
  if (layout.separator != aligned_spaces ||
      !std::all_of(lines.begin() + static_cast<std::ptrdiff_t>(layout.first_row), lines.end(),
                   [&](const std::string& line) {
                     return line.find('\t') != std::string::npos &&
                            count_of(fields_of(line, '\t'), is_grouped) > 0;
                   }))
    return;
  throw bad_input(fmt::format("in \"{}\" a space could separate columns or thousands",
                              excerpt(lines[layout.first_row])),
                  "add a header, and write no thousands separator");
}

}  // namespace

void settle_doubts(const std::vector<std::string>& lines, TableLayout& layout) {
  if (!layout.names.empty()) return check_row_names(lines, layout);
  check_numbered_columns(lines, layout);
  check_spaced_thousands(lines, layout);
  check_one_separator(lines, layout);
  take_header_of_numbers(lines, layout);
}

}  // namespace salvage
