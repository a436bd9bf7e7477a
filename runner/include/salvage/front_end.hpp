#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "salvage/error.hpp"

// For a front end, so that it reads, words and writes things as the library does.

namespace salvage::front_end {

/// A whole number, which may be written 1e6 or 1_000_000. The error calls it `name`.
std::uint64_t read_count(const std::string& name, const std::string& text, std::uint64_t least,
                         std::uint64_t most);
/// A finite number.
double read_number(const std::string& name, const std::string& text);
/// The index of the text among the choices.
std::size_t read_choice(const std::string& name, const std::string& text,
                        const std::vector<std::string>& choices);
/// The trimmed parts between separators.
std::vector<std::string> read_list(std::string_view text, char separator);

/// A user's text, cut short and on one line, for a message.
std::string excerpt(std::string_view text);
/// With each character that a terminal would act on written as JSON does: \u001b.
std::string without_controls(std::string_view text);
/// The remedy for an unknown name: the nearest known one, and the choices.
std::string suggestion(std::string_view name, const std::vector<std::string>& known);

/// If writing fails, an earlier file of that name stays as it was.
void save(const std::string& path, std::string_view bytes);

}  // namespace salvage::front_end
