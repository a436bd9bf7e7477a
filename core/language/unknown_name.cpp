#include "core/language/unknown_name.hpp"

#include "core/base/text.hpp"
#include "core/language/vocabulary.hpp"

namespace salvage {
namespace {

// In the order of their first use: the variables that it has, and the names that could be more.
void gather_variables(const Syntax& syntax, const Scope& scope, std::vector<std::string>& found) {
  for (const Syntax* arg : operands_of(syntax)) gather_variables(*arg, scope, found);
  if (syntax.kind != Syntax::Kind::name || std::count(found.begin(), found.end(), syntax.name) > 0)
    return;
  const auto own = scope.names.find(syntax.name);
  const bool is_variable = own != scope.names.end() && own->second.variables() != 0 &&
                           scope.vector_named(syntax.name) == nullptr;
  if (is_variable || !scope.knows(syntax.name)) found.push_back(syntax.name);
}

}  // namespace

Error unknown_name(const std::string& name, const Syntax& formula, const Scope& scope) {
  std::vector<std::string> known;
  std::map<size_t, std::string> variables;
  for (const auto& [other, value] : scope.names) {
    known.push_back(other);
    if (value.op() != Op::variable) continue;
    const auto [place, is_new] = variables.try_emplace(value.index(), other);
    if (is_coordinate(place->second) && !is_coordinate(other)) place->second = other;
  }
  if (scope.data) {
    for (const auto& entry : *scope.data) known.push_back(entry.first);
  }
  if (scope.definitions) {
    for (const auto& entry : *scope.definitions) known.push_back(entry.first);
  }
  known.insert(known.end(), {"pi", "e", "inf"});
  std::vector<std::string> lines{did_you_mean(name, known)};
  if (is_function(name)) lines[0] = fmt::format("it is a function: write {}(x)", name);
  if (variables.size() == 1)
    lines.push_back(fmt::format("the variable is called {}", variables.begin()->second));
  if (scope.may_declare) {
    std::vector<std::string> wanted;
    gather_variables(formula, scope, wanted);
    lines.push_back(
        fmt::format("if it is a variable, write variables=[{}] after the formula; if a constant, "
                    "define it with let",
                    excerpt(join(wanted), 200)));
  }
  return bad_input(fmt::format("unknown name \"{}\"", excerpt(name)), join(lines, "\n  "));
}

}  // namespace salvage
