#pragma once

#include "core/base/common.hpp"

namespace salvage {

std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");
/// The parts between separators, trimmed.
std::vector<std::string> split(std::string_view text, char separator);
std::string lower_case(std::string_view text);
std::string_view trim(std::string_view text);

/// How many bytes the first character has; 0 if that is not UTF-8.
size_t character_length(std::string_view text);
/// The code of the first character if a terminal would act on it and not show it.
std::optional<unsigned> control_at(std::string_view text);
/// With each such character but the line end and the tab written as JSON does: \u001b.
std::string without_controls(std::string_view text);

/// The whole text as a number. Beyond the range of a double it is 0 or an infinity.
std::optional<double> read_double(std::string_view text);

/// To so many significant decimal digits.
double rounded_to(double value, int digits);

/// At most `limit` bytes of a user's text on one line, for a message.
std::string excerpt(std::string_view text, size_t limit = 80);

/// 1234567 as "1,234,567".
std::string with_commas(uint64_t count);

/// "1 cell", "2 cells".
std::string counted(uint64_t count, std::string_view noun);

/// "0.4 s", "3 min 20 s", "5 h 10 min", "12 days".
std::string duration_text(double seconds);

/// e^log_value, also where a double would overflow or underflow.
std::string from_log(double log_value, int digits = 6);

/// The text with every long decimal in it rounded to six digits.
std::string with_short_numbers(std::string_view text);

/// "x = 1" or "x = (1, 2)"; with names, "mu = 1, tau = 2".
std::string point_text(std::span<const double> point, const std::vector<std::string>& names = {});

/// The known name of which this one is a likely slip of the finger.
std::optional<std::string> likely_meant(std::string_view name,
                                        const std::vector<std::string>& known);

/// The remedy for an unknown name: any that was likely meant, and the choices.
std::string did_you_mean(std::string_view name, const std::vector<std::string>& known);

/// The `name` of each entry of a table.
template <class Table>
std::vector<std::string> names_of(const Table& table) {
  std::vector<std::string> names;
  names.reserve(std::size(table));
  for (const auto& entry : table) names.emplace_back(entry.name);
  return names;
}

/// The entry of a table with this name, or null.
template <class Table>
auto find_named(const Table& table, std::string_view name) -> decltype(std::data(table)) {
  for (const auto& entry : table) {
    if (entry.name == name) return &entry;
  }
  return nullptr;
}

}  // namespace salvage
