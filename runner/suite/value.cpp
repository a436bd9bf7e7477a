#include "runner/suite/value.hpp"

#include <charconv>

#include "core/base/text.hpp"

namespace salvage {
namespace {

template <class Number>
std::optional<Number> parse_all(std::string text) {
  std::erase(text, '_');
  const std::string_view digits = trim(text).substr(trim(text).starts_with('+') ? 1 : 0);
  if constexpr (std::is_floating_point_v<Number>) {
    return read_double(digits);
  } else {
    Number number{};
    const char* const last = digits.data() + digits.size();
    const auto [end, error] = std::from_chars(digits.data(), last, number);
    return error == std::errc() && end == last ? std::optional(number) : std::nullopt;
  }
}

}  // namespace

Error Value::is_not(const std::string& wanted, const std::string& remedy) const {
  const std::string shown = kind == Kind::list    ? "a list"
                            : kind == Kind::table ? "a table"
                            : kind == Kind::text  ? "\"" + excerpt(text) + "\""
                                                  : text;
  return error(fmt::format("{} is {}, but must be {}", key.empty() ? "the value" : excerpt(key),
                           shown, wanted),
               remedy);
}

const std::string& Value::as_text() const {
  if (kind != Kind::text) throw is_not("text", "put it in double quotes");
  return text;
}

Formula Value::as_formula() const {
  if (kind != Kind::text && kind != Kind::number)
    throw is_not("a number or a formula", "write it as in 2.5 or \"a/2\"");
  return {text, place};
}

std::vector<Formula> Value::as_formulas() const {
  std::vector<Formula> formulas;
  for (const Value& item : one_or_more()) formulas.push_back(item.as_formula());
  return formulas;
}

std::optional<Formula> Value::find_formula(std::string_view name) const {
  const Value* const found = find(name);
  return found != nullptr ? std::optional(found->as_formula()) : std::nullopt;
}

bool Value::as_boolean() const {
  if (kind != Kind::boolean) throw is_not("true or false", "write it without quotes");
  return text == "true";
}

double Value::as_number() const {
  const std::optional<double> number = parse_all<double>(text);
  if (!number || !std::isfinite(*number))
    throw is_not("a finite number", "write it as in 0.25 or 1e-3");
  return *number;
}

uint64_t Value::as_count(uint64_t least, uint64_t most) const {
  std::optional<uint64_t> count = parse_all<uint64_t>(text);
  if (const std::optional<double> number = count ? std::nullopt : parse_all<double>(text)) {
    if (is_whole(*number) && *number >= 0 && *number <= 0x1p53)
      count = static_cast<uint64_t>(*number);
  }
  if (!count || *count < least || *count > most) {
    throw is_not(fmt::format("a whole number from {} to {}", least, with_commas(most)),
                 "write a count as in 1000, 1_000 or 1e3");
  }
  return *count;
}

const std::string& Value::as_choice(const std::vector<std::string>& choices) const {
  if (std::find(choices.begin(), choices.end(), as_text()) == choices.end()) {
    throw error(fmt::format("unknown {} \"{}\"", key, excerpt(text)), did_you_mean(text, choices));
  }
  return text;
}

std::span<const Value> Value::one_or_more() const {
  if (kind != Kind::list) return {this, 1};
  if (items.empty()) throw error(excerpt(key) + " is an empty list", "give it at least one value");
  return items;
}

const std::vector<Value>& Value::as_table() const {
  if (kind != Kind::table) throw is_not("a table", "write it as { name = value, ... }");
  return items;
}

const Value* Value::find(std::string_view name) const {
  for (const Value& item : as_table()) {
    if (item.key == name) return &item;
  }
  return nullptr;
}

const Value& Value::at(const std::string& name, const std::string& example) const {
  if (const Value* found = find(name)) return *found;
  throw error(name + " is missing", fmt::format("add it, as in {} = {}", name, example));
}

void Value::allow_only(const std::vector<std::string>& keys) const {
  for (const Value& item : as_table()) {
    if (std::find(keys.begin(), keys.end(), item.key) != keys.end()) continue;
    throw item.error(fmt::format("unknown key \"{}\"", excerpt(item.key)),
                     did_you_mean(item.key, keys));
  }
}

}  // namespace salvage
