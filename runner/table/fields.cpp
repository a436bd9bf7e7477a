#include "runner/table/fields.hpp"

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

// Inside quotes, one is written "" or, by R, \".
enum class Quoting { doubled, escaped };

size_t closing_quote(std::string_view line, size_t open, char separator, Quoting quoting) {
  for (size_t at = line.find('"', open + 1); at != std::string::npos; at = line.find('"', at + 1)) {
    const char after = at + 1 < line.size() ? line[at + 1] : separator;
    if (quoting == Quoting::escaped && line[at - 1] == '\\' &&
        (separator == aligned_spaces || after != separator))
      continue;
    if (after != '"') return at;
    ++at;
  }
  return std::string::npos;
}

enum class Split { clean, with_stray_quotes, open };

Split split_as(Quoting quoting, std::string_view line, char separator,
               std::vector<std::string_view>& fields) {
  fields.clear();
  const bool by_spaces = separator == aligned_spaces;
  Split outcome = Split::clean;
  for (size_t at = 0;; ++at) {
    while (at < line.size() && is_blank(line[at]) && (by_spaces || line[at] != separator)) ++at;
    if (by_spaces && at == line.size()) return outcome;
    const size_t start = at;
    const bool is_quoted = at < line.size() && line[at] == '"';
    if (is_quoted && (at = closing_quote(line, at, separator, quoting)) == std::string::npos)
      return Split::open;
    const size_t closed = at;
    while (at < line.size() && line[at] != separator && !(by_spaces && line[at] == '\t')) ++at;
    std::string_view field = stripped(line.substr(start, at - start));
    if (is_quoted ? field.size() != closed + 1 - start : field.ends_with('"'))
      outcome = Split::with_stray_quotes;
    if (is_quoted && field.ends_with('"')) field = stripped(field.substr(1, field.size() - 2));
    fields.push_back(field);
    if (at == line.size()) return outcome;
  }
}

bool is_one_of(const std::string& word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::optional<double> read_all(std::string_view text) {
  const std::optional<double> value = read_double(text);
  return value && std::isnan(*value) ? std::nullopt : value;
}

// Writes Fortran's 1.5d-3 and 0.12-104, and Mathematica's 1.5`20*^-3, with an e. Returns whether it
// had no letter, and so few decimals that it could be a range.
bool respell_exponent(std::string& text) {
  const size_t end = text.find_first_not_of("0123456789.", text.starts_with('-') ? 1 : 0);
  if (end == std::string::npos) return false;
  const bool has_point = text.find('.') < end;
  if (text[end] == '`') text.erase(end, text.find_first_not_of("`0123456789.", end) - end);
  const std::string_view rest = std::string_view(text).substr(end);
  const auto is_sign = [&](size_t k) {
    return k < rest.size() && (rest[k] == '+' || rest[k] == '-');
  };
  if (rest.starts_with("*^")) {
    text.replace(end, 2, "e");
  } else if ((rest.starts_with('d') || rest.starts_with('q')) && (has_point || is_sign(1))) {
    text[end] = 'e';
  } else if (has_point && rest.size() == 4 && is_sign(0) && rest[1] != '0') {
    text.insert(end, "e");
    return end - text.find('.') <= 4;
  }
  return false;
}

}  // namespace

bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields) {
  const Split plain = split_as(Quoting::doubled, line, separator, fields);
  if (plain == Split::clean) return true;
  return split_as(Quoting::escaped, line, separator, fields) != Split::open;
}

LineFields fields_of(std::string_view line, char separator) {
  LineFields fields;
  split_fields(line, separator, fields);
  return fields;
}

std::optional<ParsedNumber> parse_number(std::string_view field) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  std::optional<double> value = read_all(field);
  char mark = '.';
  bool lacks_letter = false;
  if (!value) {
    if (field.size() > 400) return std::nullopt;
    std::string text = lower_case(field);
    if (is_one_of(text, {"true", ".true.", "t", "yes", "y"})) return ParsedNumber{1, 0, false};
    if (is_one_of(text, {"false", ".false.", "f", "no", "n"})) return ParsedNumber{0, 0, false};
    for (size_t at = 0; (at = text.find(minus_sign)) != std::string::npos;)
      text.erase(at, minus_sign.size() - 1)[at] = '-';
    if (const size_t comma = text.find(','); comma != std::string::npos) {
      text[comma] = '.';
      mark = ',';
    }
    lacks_letter = respell_exponent(text);
    if (!(value = read_all(text))) return std::nullopt;
  }
  const size_t place = field.find(mark);
  if (place == std::string::npos) return ParsedNumber{*value, 0, false};
  const double size = std::abs(*value);
  return ParsedNumber{*value, mark,
                      place + 4 == field.size() && size >= 1 && size < 1000 &&
                          std::all_of(field.end() - 3, field.end(), is_digit),
                      lacks_letter};
}

bool is_missing(std::string_view field) {
  if (field.size() > 13) return false;
  const bool is_sheet_error =
      field.starts_with('#') && (field.ends_with('!') || field.ends_with('?'));
  return is_sheet_error ||
         is_one_of(lower_case(field), {"", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "null",
                                       "none", "missing", "indeterminate", ".", "-", "?"});
}

bool stands_for_a_number(std::string_view field) {
  return is_missing(field) || field.find_first_not_of("*-#") == std::string::npos ||
         ((field[0] == '<' || field[0] == '>') && field.size() > 1) ||
         is_one_of(lower_case(field), {"inf", "-inf", "nd", "n.d.", "n.a.", "bdl", "trace"});
}

bool is_value(std::string_view field) {
  return !field.empty() && (parse_number(field) || is_missing(field));
}

bool is_numeral(std::string_view field) {
  return field.find_first_of("0123456789") != std::string::npos && parse_number(field);
}

bool is_digits(std::string_view field) {
  return !field.empty() && std::all_of(field.begin(), field.end(), is_digit);
}

size_t count_of(const LineFields& fields, bool (*test)(std::string_view)) {
  return static_cast<size_t>(std::count_if(fields.begin(), fields.end(), test));
}

}  // namespace salvage
