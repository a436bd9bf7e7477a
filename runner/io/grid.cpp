#include "runner/io/grid.hpp"

#include <charconv>

#include "core/base/text.hpp"
#include "runner/io/encoding.hpp"

namespace salvage {

std::string csv_text(std::string_view text) {
  // A spreadsheet would run such a field as a formula.
  const std::string_view start = trim(text);
  const bool looks_live =
      !start.empty() && std::string_view("=+-@").find(start[0]) != std::string::npos;
  std::string field = looks_live ? "'" : "";
  for (const char c : text) field += c == '"' ? std::string("\"\"") : std::string(1, c);
  const bool needs_quotes =
      text.find_first_of(",\"\n\r\t") != std::string::npos || start != text ||
      text.starts_with('#') ||
      (text.find(';') != std::string::npos && text.find_first_of("=+@") != std::string::npos);
  return needs_quotes ? "\"" + field + "\"" : field;
}

void append_number(std::string& text, double number) {
  if (std::isnan(number)) return;
  std::array<char, 32> digits;
  // Whole numbers of a modest size read better without an exponent.
  const bool plain = is_whole(number) && std::abs(number) < 1e15;
  char* const end =
      plain ? std::to_chars(digits.begin(), digits.end(), static_cast<std::int64_t>(number)).ptr
            : std::to_chars(digits.begin(), digits.end(), number).ptr;
  text.append(digits.begin(), end);
}

std::string number_rows(std::span<const double* const> columns, size_t count, const RowMarks& marks,
                        size_t stride) {
  std::string text;
  text.reserve(count * columns.size() * 20);
  for (size_t row = 0; row < count; ++row) {
    text += marks.opening;
    for (size_t k = 0; k < columns.size(); ++k) {
      append_number(text, columns[k][row * stride]);
      text += k + 1 == columns.size() ? marks.closing : marks.separator;
    }
  }
  return text;
}

std::string shown(const Field& field) {
  if (const auto* text = std::get_if<std::string>(&field)) return excerpt(*text, 200);
  if (const auto* count = std::get_if<uint64_t>(&field)) return with_commas(*count);
  const double number = std::get<double>(field);
  return std::isnan(number) ? "" : fmt::format("{:.4g}", number + 0.0);
}

std::string with_error(double value, double error) {
  if (!std::isfinite(value) || !(error > 0) || std::isinf(error)) return shown(value);
  const int size = static_cast<int>(std::floor(std::log10(std::max(std::abs(value), error))));
  const int last_digit = std::max(static_cast<int>(std::floor(std::log10(error))) - 1, size - 14);
  if (size >= -5 && size < 7) {
    const int decimals = std::max(0, -last_digit);
    return fmt::format("{:.{}f} ± {:.{}f}", value, decimals, error, decimals);
  }
  const double unit = std::pow(10.0, size);
  const int decimals = std::max(0, size - last_digit);
  return fmt::format("({:.{}f} ± {:.{}f})e{}", value / unit, decimals, error / unit, decimals,
                     size);
}

std::string wrapped(std::string_view text, std::string_view indent, size_t column) {
  std::string lines;
  while (!(text = trim(text)).empty()) {
    const std::string_view word = text.substr(0, text.find_first_of(" \n\t"));
    text.remove_prefix(word.size());
    if (!lines.empty() && column + 1 + display_width(word) > 100) {
      lines.append("\n").append(indent);
      column = indent.size();
    } else if (!lines.empty()) {
      lines += ' ';
      ++column;
    }
    lines += excerpt(word, word.size());
    column += display_width(word);
  }
  return lines + "\n";
}

std::string Grid::csv() const {
  std::vector<std::string> names;
  for (const Column& column : columns) names.push_back(csv_text(column.name));
  return join(names, ",") + "\n" + csv_rows();
}

std::string Grid::csv_rows() const {
  std::string text;
  for (const std::vector<Field>& row : rows) {
    for (const Field& field : row) {
      if (const auto* number = std::get_if<double>(&field)) append_number(text, *number);
      if (const auto* count = std::get_if<uint64_t>(&field)) text += std::to_string(*count);
      if (const auto* words = std::get_if<std::string>(&field)) text += csv_text(*words);
      text += &field == &row.back() ? '\n' : ',';
    }
  }
  return text;
}

std::string Grid::aligned() const {
  std::vector<std::vector<std::string>> lines(1);
  for (const Column& column : columns) lines[0].push_back(shown(column.name));
  for (const std::vector<Field>& row : rows) {
    lines.emplace_back();
    for (const Field& field : row) lines.back().push_back(shown(field));
  }
  std::vector<size_t> widths(columns.size());
  for (size_t k = 0; k < columns.size(); ++k) {
    // Values with errors line up on their ±.
    const auto error_width = [&](const std::string& text) {
      return columns[k].is_numeric ? text.size() - std::min(text.find(" ±"), text.size()) : 0;
    };
    size_t widest = 0;
    for (const auto& line : lines) widest = std::max(widest, error_width(line[k]));
    for (auto& line : lines) {
      const size_t own = error_width(line[k]);
      if (own > 0) line[k].append(widest - own, ' ');
      widths[k] = std::max(widths[k], display_width(line[k]));
    }
  }
  std::string text;
  for (const auto& line : lines) {
    for (size_t k = 0; k < line.size(); ++k) {
      const std::string padding(widths[k] - display_width(line[k]), ' ');
      text += (columns[k].is_numeric ? padding + line[k] : line[k] + padding) + "  ";
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

void check_is_plain(Format format) {
  if (format == Format::table || format == Format::csv || format == Format::json) return;
  throw bad_input(format == Format::html ? "this result is not rendered as HTML"
                  : format == Format::npy
                      ? "only draws are written in NumPy's format"
                      : "only the results of a study are rendered as Markdown or LaTeX",
                  "choose table, csv or json");
}

std::string Grid::render(Format format) const {
  check_is_plain(format);
  return format == Format::csv ? csv() : format == Format::json ? json() : aligned();
}

void Grid::drop_empty_columns() {
  for (size_t k = columns.size(); k-- > 0;) {
    if (std::any_of(rows.begin(), rows.end(),
                    [&](const auto& row) { return !shown(row[k]).empty(); }))
      continue;
    const auto offset = static_cast<std::ptrdiff_t>(k);
    columns.erase(columns.begin() + offset);
    for (std::vector<Field>& row : rows) row.erase(row.begin() + offset);
  }
}

}  // namespace salvage
