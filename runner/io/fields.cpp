#include "runner/io/fields.hpp"

#include <charconv>

#include "core/base/text.hpp"

namespace salvage {
namespace {

constexpr std::string_view no_break_space = "\u00a0";
constexpr std::string_view minus_sign = "\u2212";

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view stripped(std::string_view field) {
  field = trim(field);
  while (field.starts_with(no_break_space)) field = trim(field.substr(no_break_space.size()));
  while (field.ends_with(no_break_space))
    field = trim(field.substr(0, field.size() - no_break_space.size()));
  return field;
}

// The quote that closes the one at `open`. Inside, one is written "" or, by R, \".
size_t closing_quote(std::string_view line, size_t open, char separator) {
  for (size_t at = line.find('"', open + 1); at != std::string::npos; at = line.find('"', at + 1)) {
    const char after = at + 1 < line.size() ? line[at + 1] : separator;
    if (line[at - 1] == '\\' && (separator == aligned_spaces || after != separator)) continue;
    if (after != '"') return at;
    ++at;
  }
  return std::string::npos;
}

bool is_one_of(const std::string& word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::optional<double> read_all(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (end != text.end() || text.empty() || std::isnan(value)) return std::nullopt;
  // Beyond the range of a double: 0 or an infinity.
  return error == std::errc() ? value : std::strtod(std::string(text).c_str(), nullptr);
}

}  // namespace

bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields) {
  fields.clear();
  const bool by_spaces = separator == aligned_spaces;
  for (size_t at = 0;; ++at) {
    while (at < line.size() && is_blank(line[at]) && (by_spaces || line[at] != separator)) ++at;
    if (by_spaces && at == line.size()) return true;
    const size_t start = at;
    const bool is_quoted = at < line.size() && line[at] == '"';
    if (is_quoted && (at = closing_quote(line, at, separator)) == std::string::npos) return false;
    while (at < line.size() && line[at] != separator && !(by_spaces && line[at] == '\t')) ++at;
    std::string_view field = stripped(line.substr(start, at - start));
    if (is_quoted && field.ends_with('"')) field = stripped(field.substr(1, field.size() - 2));
    fields.push_back(field);
    if (at == line.size()) return true;
  }
}

std::optional<ParsedNumber> parse_number(std::string_view field) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  std::optional<double> value = read_all(field);
  char mark = '.';
  if (!value) {
    if (field.size() > 400) return std::nullopt;
    std::string text = lower_case(field);
    if (is_one_of(text, {"true", "t", "yes", "y"})) return ParsedNumber{1, 0, false};
    if (is_one_of(text, {"false", "f", "no", "n"})) return ParsedNumber{0, 0, false};
    for (size_t at = 0; (at = text.find(minus_sign)) != std::string::npos;)
      text.erase(at, minus_sign.size() - 1)[at] = '-';
    if (const size_t comma = text.find(','); comma != std::string::npos) {
      text[comma] = '.';
      mark = ',';
    }
    if (!(value = read_all(text))) return std::nullopt;
  }
  const size_t place = field.find(mark);
  if (place == std::string::npos) return ParsedNumber{*value, 0, false};
  const double size = std::abs(*value);
  return ParsedNumber{*value, mark,
                      place + 4 == field.size() && size >= 1 && size < 1000 &&
                          std::all_of(field.end() - 3, field.end(), is_digit)};
}

bool is_missing(std::string_view field) {
  if (field.size() > 12) return false;
  const bool is_sheet_error =
      field.starts_with('#') && (field.ends_with('!') || field.ends_with('?'));
  return is_sheet_error ||
         is_one_of(lower_case(field), {"", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "null",
                                       "none", "missing", ".", "-", "?"});
}

}  // namespace salvage
