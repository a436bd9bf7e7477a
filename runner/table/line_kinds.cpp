#include "runner/table/line_kinds.hpp"

#include "core/base/text.hpp"
#include "runner/table/fields.hpp"

namespace salvage {

bool is_empty_row(std::string_view line) {
  return line != lone_empty_field && line.find_first_not_of(" \t,;|\"") == std::string::npos;
}

bool is_comment(std::string_view line) {
  line = trim(line);
  return !line.empty() && (line[0] == '#' || line[0] == '%' || line[0] == '!') &&
         !is_missing(line.substr(0, line.find_first_of(",;|\t ")));
}

std::string_view text_of_comment(std::string_view line) {
  line = trim(line);
  return line.substr(std::min(line.find_first_not_of(std::string{line[0]} + " \t"), line.size()));
}

bool is_rule(std::string_view line) {
  bool has_stroke = line.find("--") != std::string::npos || line.find("==") != std::string::npos ||
                    line.find("__") != std::string::npos;
  for (; !line.empty(); line.remove_prefix(character_length(line))) {
    // U+2500 to U+257F draw boxes.
    const bool draws_a_box = line.starts_with("\xe2\x94") || line.starts_with("\xe2\x95");
    if (character_length(line) == 0 ||
        (!draws_a_box && std::string_view("-=_+|:,; \t").find(line[0]) == std::string::npos))
      return false;
    has_stroke = has_stroke || draws_a_box;
  }
  return has_stroke;
}

}  // namespace salvage
