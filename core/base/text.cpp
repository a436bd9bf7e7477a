#include "core/base/text.hpp"

#include <charconv>
#include <numeric>

namespace salvage {
namespace {

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), size_t{0});
  for (const char c : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t best =
          std::min({row[j] + 1, row[j - 1] + 1, diagonal + (c == b[j - 1] ? 0 : 1)});
      diagonal = std::exchange(row[j], best);
    }
  }
  return row.back();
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

std::string excerpt(std::string_view text, size_t limit) {
  size_t end = std::min(limit, text.size());
  // Never cut a UTF-8 sequence in two.
  while (end > 0 && end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80) {
    --end;
  }
  std::string shown(text.substr(0, end));
  for (char& c : shown) {
    if (static_cast<unsigned char>(c) < ' ' || c == '\x7f') c = ' ';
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
    double number = 0;
    const bool is_long = run.size() > 12 && run.find('.') < 7 &&
                         std::from_chars(run.begin(), run.end(), number).ptr == run.end();
    result += is_long ? fmt::format("{:.6g}", number) : std::string(run);
    text.remove_prefix(run.size());
  }
  return result;
}

std::string point_text(std::span<const double> point) {
  std::vector<std::string> parts;
  for (const double x : point) parts.push_back(fmt::format("{:.6g}", x + 0.0));
  return point.size() == 1 ? "x = " + parts[0] : "x = (" + join(parts) + ")";
}

std::string did_you_mean(std::string_view name, const std::vector<std::string>& known) {
  const std::string typed = lower_case(name.substr(0, 64));
  const std::string* nearest = nullptr;
  size_t least = typed.size() / 3 + 2;
  for (const std::string& candidate : known) {
    const std::string lower = lower_case(std::string_view(candidate).substr(0, 64));
    const bool abbreviates = typed.size() >= 3 && lower.starts_with(typed);
    const size_t distance = abbreviates ? 1 : edit_distance(typed, lower);
    if (distance < least && distance < std::max(typed.size(), lower.size())) {
      least = distance;
      nearest = &candidate;
    }
  }
  std::string choices = known.empty() ? "there is none to choose from here"
                                      : "the choices are " + excerpt(join(known), 400);
  if (nearest == nullptr) return choices;
  return fmt::format("did you mean \"{}\"? ({})", excerpt(*nearest), choices);
}

}  // namespace salvage
