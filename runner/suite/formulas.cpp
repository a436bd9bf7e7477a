#include "runner/suite/formulas.hpp"

#include "core/base/text.hpp"

namespace salvage {

std::string Formula::text_of(double number) { return fmt::format("{}", number); }

Syntax syntax_of(const Formula& formula, const Scope& scope) {
  return within(formula.place, [&] {
    Syntax syntax = parse(formula.text);
    return scope.definitions ? with_definitions(syntax, *scope.definitions) : syntax;
  });
}

std::shared_ptr<const Definitions> definitions_of(Let let, const std::string& place) {
  if (let.empty()) return nullptr;
  for (auto& entry : let) entry.second = placed(entry.second, place);
  auto definitions = std::make_shared<Definitions>();
  for (const auto& entry : let) {
    within(entry.second.place, [&] { check_name(entry.first, "definition"); });
    (*definitions)[entry.first] = syntax_of(entry.second);
  }
  for (const auto& [name, formula] : let)
    syntax_of({name, formula.place}, {.definitions = definitions});
  return definitions;
}

std::string where_text(const Let& let) {
  std::vector<std::string> parts;
  for (const auto& [name, formula] : let)
    parts.push_back(name + " = " + excerpt(trim(formula.text)));
  return let.empty() ? "" : ", where " + join(parts, " and ");
}

Expr expression_of(const Formula& formula, const Scope& scope) {
  const Syntax syntax = syntax_of(formula, scope);
  return within(formula.place, [&] { return bind(syntax, scope); });
}

double number_of(const Formula& formula, const Scope& scope) {
  // A matrix may hold a million plain numbers.
  double number = read_double(formula.text).value_or(unknown);
  if (std::isnormal(number) || formula.text == "0") return number;
  const Syntax syntax = syntax_of(formula, scope);
  number = within(formula.place, [&] { return bind_number(syntax, scope); });
  if (std::isfinite(number)) return number;
  throw located(bad_input(syntax.text + " is infinite", "give a finite number"), formula.place);
}

uint64_t checked_count(double count, const std::string& name, uint64_t least, uint64_t most) {
  if (is_whole(count) && count >= real(least) && count <= real(most))
    return static_cast<uint64_t>(count);
  throw bad_input(fmt::format("{} is {}, but must be a whole number from {} to {}", name, count,
                              least, with_commas(most)),
                  "give one in that range");
}

void check_name(const std::string& name, const std::string& kind) {
  bool is_name = false;
  try {
    const Syntax syntax = parse(name);
    is_name = syntax.kind == Syntax::Kind::name && syntax.name == name;
  } catch (const Error&) {
    is_name = false;
  }
  if (is_name && !is_reserved(name)) return;
  throw bad_input(fmt::format("\"{}\" cannot name a {}: {}", excerpt(name), kind,
                              is_name ? "formulas have their own meaning for it"
                                      : "a formula could not refer to it"),
                  "use another name, of letters, digits and _");
}

}  // namespace salvage
