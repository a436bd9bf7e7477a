#include <toml++/toml.h>

#include "core/base/text.hpp"
#include "runner/suite/value.hpp"

namespace salvage {
namespace {

std::string place_of(const std::string& file, const toml::source_region& source) {
  return fmt::format("{}:{}:{}", file, source.begin.line, source.begin.column);
}

Value convert(const toml::node& node, const std::string& key, const std::string& file) {
  Value value{.kind = Value::Kind::number, .key = key, .place = place_of(file, node.source())};
  if (const toml::table* table = node.as_table()) {
    value.kind = Value::Kind::table;
    // toml++ sorts keys by name, and users expect their own order.
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [name, item] : *table) entries.emplace_back(&name, &item);
    std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    for (const auto& [name, item] : entries)
      value.items.push_back(convert(*item, std::string(name->str()), file));
  } else if (const toml::array* list = node.as_array()) {
    value.kind = Value::Kind::list;
    value.items.reserve(list->size());
    for (const toml::node& item : *list) value.items.push_back(convert(item, key, file));
  } else if (const auto* text = node.as_string()) {
    value.kind = Value::Kind::text;
    value.text = text->get();
  } else if (const auto* flag = node.as_boolean()) {
    value.kind = Value::Kind::boolean;
    value.text = flag->get() ? "true" : "false";
  } else if (const auto* whole = node.as_integer()) {
    value.text = std::to_string(whole->get());
  } else if (const auto* number = node.as_floating_point()) {
    value.text = fmt::format("{}", number->get());
  } else {
    throw value.error(excerpt(key) + " is a date or a time, which a suite has no use for",
                      "put it in double quotes if it is text");
  }
  return value;
}

// toml++ limits the nesting of values but not of dotted keys, which it walks by recursion.
void check_key_depth(const std::string& text, const std::string& file) {
  size_t line = 1;
  size_t dots = 0;
  for (const char c : text) {
    line += c == '\n' ? 1 : 0;
    if (c == '\n' || c == ',' || c == '=' || c == '(') dots = 0;
    if (c == '.' && ++dots > 200) {
      throw bad_input(
          fmt::format("{}:{}: more than 200 dots stand in one key or line of text", file, line),
          "break the line");
    }
  }
}

}  // namespace

Value parse_toml(const std::string& text, const std::string& file_name) {
  check_key_depth(text, file_name);
  try {
    return convert(toml::parse(text), "", file_name);
  } catch (const toml::parse_error& error) {
    size_t start = 0;
    for (size_t line = 1; line < error.source().begin.line && start < text.size(); ++line) {
      start = std::min(text.find('\n', start), text.size() - 1) + 1;
    }
    const std::string line =
        excerpt(std::string_view(text).substr(start, text.find('\n', start) - start));
    throw bad_input(
        fmt::format("{}: {}\n    {}", place_of(file_name, error.source()),
                    excerpt(error.description(), 200), line),
        "a suite is TOML: text and formulas go in straight double quotes, lists in [ ], "
        "and decimals take a point");
  }
}

}  // namespace salvage
