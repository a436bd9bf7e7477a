#include "core/base/text.hpp"

#include <fast_float/fast_float.h>

#include <numeric>

namespace salvage {
namespace {

// Each letter that is added, dropped, changed or swapped with its neighbour is one slip.
size_t slips_between(std::string_view a, std::string_view b) {
  std::vector<size_t> earlier;
  std::vector<size_t> last(b.size() + 1);
  std::iota(last.begin(), last.end(), size_t{0});
  for (size_t i = 1; i <= a.size(); ++i) {
    std::vector<size_t> row(b.size() + 1, i);
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], earlier[j - 2] + 1);
    }
    earlier = std::exchange(last, row);
  }
  return last.back();
}

// How unlikely it is that one was meant by the other; none if it is not likely at all. In a short
// word one changed letter makes another word, as tau does of tan.
std::optional<size_t> unlikeliness(std::string_view typed, std::string_view meant) {
  const size_t slips = slips_between(typed, meant);
  const size_t shorter = std::min(typed.size(), meant.size());
  const bool has_same_letters =
      std::is_permutation(typed.begin(), typed.end(), meant.begin(), meant.end());
  if (slips == 0 ||
      (slips == 1 &&
       (shorter >= 4 || (shorter >= 2 && (typed.size() != meant.size() || has_same_letters)))))
    return 2 * slips - (slips > 0 && has_same_letters ? 1 : 0);
  if (typed.size() >= 4 && meant.starts_with(typed)) return 3;
  const auto shared = std::mismatch(typed.begin(), typed.end(), meant.begin(), meant.end());
  if ((slips == 2 && shorter >= 7) || shared.first - typed.begin() >= 5) return 2 * slips;
  return std::nullopt;
}

}  // namespace

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) text += separator;
    text += parts[i];
  }
  return text;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
    end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(trim(text.substr(start, end - start)));
  }
  return parts;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string_view trim(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

size_t character_length(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  const auto continues = [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; };
  return lead >= 0xC2 && lead <= 0xF4 && length <= text.size() &&
                 std::all_of(text.begin() + 1, text.begin() + length, continues)
             ? length
             : 0;
}

std::optional<unsigned> control_at(std::string_view text) {
  const size_t length = character_length(text);
  if (length > 1 && text[0] != '\xc2') return std::nullopt;
  const unsigned code = static_cast<unsigned char>(text[length > 1 ? 1 : 0]);
  return code < ' ' || (code >= 0x7F && code < 0xA0) ? std::optional(code) : std::nullopt;
}

std::string without_controls(std::string_view text) {
  std::string shown;
  shown.reserve(text.size());
  while (!text.empty()) {
    const auto* const odd = std::find_if(text.begin(), text.end(), [](char c) {
      return (c < ' ' || c > '~') && c != '\n' && c != '\t';
    });
    shown.append(text.begin(), odd);
    if ((text = {odd, text.end()}).empty()) break;
    const size_t length = std::max<size_t>(character_length(text), 1);
    const std::optional<unsigned> code = control_at(text);
    shown += code ? fmt::format("\\u{:04x}", *code) : std::string(text.substr(0, length));
    text.remove_prefix(length);
  }
  return shown;
}

// Some standard libraries have no from_chars for a double.
std::optional<double> read_double(std::string_view text) {
  double number = 0;
  const char* const end = text.data() + text.size();
  return !text.empty() && fast_float::from_chars(text.data(), end, number).ptr == end
             ? std::optional(number)
             : std::nullopt;
}

double rounded_to(double value, int digits) {
  return read_double(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

std::string excerpt(std::string_view text, size_t limit) {
  size_t end = std::min(limit, text.size());
  // Never cut a UTF-8 sequence in two.
  while (end > 0 && end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80) {
    --end;
  }
  std::string shown;
  for (size_t at = 0, length = 0; at < end; at += length) {
    length = std::max<size_t>(character_length(text.substr(at)), 1);
    shown += control_at(text.substr(at)) ? " " : text.substr(at, length);
  }
  return end < text.size() ? shown + "..." : shown;
}

std::string with_commas(uint64_t count) {
  std::string text = std::to_string(count);
  for (size_t at = text.size(); at > 3; at -= 3) text.insert(at - 3, 1, ',');
  return text;
}

std::string counted(uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(count), noun, count == 1 ? "" : "s");
}

std::string duration_text(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.2g} s", seconds);
  const double whole = std::round(seconds);
  if (whole < 60) return fmt::format("{:.0f} s", whole);
  if (whole < 3600)
    return fmt::format("{:.0f} min {:.0f} s", std::floor(whole / 60), std::fmod(whole, 60));
  if (whole < 48 * 3600) {
    return fmt::format("{:.0f} h {:.0f} min", std::floor(whole / 3600),
                       std::floor(std::fmod(whole, 3600) / 60));
  }
  return fmt::format("{:.3g} days", whole / 86400);
}

std::string from_log(double log_value, int digits) {
  if (!std::isfinite(log_value) || std::abs(log_value) < 700) {
    return fmt::format("{:.{}g}", std::exp(log_value), digits);
  }
  return fmt::format("exp({:.{}g})", log_value, digits + 4);
}

std::string with_short_numbers(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view run =
        text.substr(0, std::max<size_t>(text.find_first_not_of("0123456789."), 1));
    const std::optional<double> number =
        run.size() > 12 && run.find('.') < 7 ? read_double(run) : std::nullopt;
    result += number ? fmt::format("{:.6g}", *number) : std::string(run);
    text.remove_prefix(run.size());
  }
  return result;
}

std::string point_text(std::span<const double> point, const std::vector<std::string>& names) {
  if (!names.empty() && names.size() == point.size() && names[0] != "x1") {
    std::vector<std::string> named;
    for (size_t i = 0; i < point.size(); ++i)
      named.push_back(fmt::format("{} = {:.6g}", excerpt(names[i]), point[i] + 0.0));
    return join(named);
  }
  std::vector<std::string> parts;
  for (const double x : point) parts.push_back(fmt::format("{:.6g}", x + 0.0));
  return point.size() == 1 ? "x = " + parts[0] : "x = (" + join(parts) + ")";
}

std::optional<std::string> likely_meant(std::string_view name,
                                        const std::vector<std::string>& known) {
  const std::string typed = lower_case(name.substr(0, 64));
  std::optional<std::string> nearest;
  size_t least = ~size_t{0};
  for (const std::string& candidate : known) {
    const std::optional<size_t> cost = unlikeliness(typed, lower_case(candidate.substr(0, 64)));
    if (!cost || *cost >= least) continue;
    least = *cost;
    nearest = candidate;
  }
  return nearest;
}

std::string did_you_mean(std::string_view name, const std::vector<std::string>& known) {
  const std::optional<std::string> nearest = likely_meant(name, known);
  std::string choices = known.empty() ? "there is none to choose from here"
                                      : "the choices are " + excerpt(join(known), 400);
  if (!nearest) return choices;
  return fmt::format("did you mean \"{}\"? ({})", excerpt(*nearest), choices);
}

}  // namespace salvage
