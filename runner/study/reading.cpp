#include "runner/study/reading.hpp"

#include "core/base/text.hpp"

namespace salvage {

Syntax syntax_of(const Value& value) {
  const std::string& text = value.as_formula();
  return within(value.place, [&] { return parse(text); });
}

Expr formula_of(const Value& value, const Scope& scope) {
  const Syntax syntax = syntax_of(value);
  return within(value.place, [&] { return bind(syntax, scope); });
}

double number_of(const Value& value, const Scope& scope) {
  if (value.kind == Value::Kind::number) return value.as_number();
  const Syntax syntax = syntax_of(value);
  const double number = within(value.place, [&] { return bind_number(syntax, scope); });
  if (std::isinf(number)) throw value.error(syntax.text + " is infinite", "give a finite number");
  return number;
}

void check_name(const Value& entry, const std::string& kind) {
  bool is_name = false;
  try {
    const Syntax syntax = parse(entry.key);
    is_name = syntax.kind == Syntax::Kind::name && syntax.name == entry.key;
  } catch (const Error&) {
    is_name = false;
  }
  if (is_name && !is_reserved(entry.key)) return;
  throw entry.error(fmt::format("\"{}\" cannot name a {}: {}", excerpt(entry.key), kind,
                                is_name ? "formulas have their own meaning for it"
                                        : "a formula could not refer to it"),
                    "use another name, of letters, digits and _");
}

}  // namespace salvage
