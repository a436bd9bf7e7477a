#include "core/language/scope.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

struct Constant {
  std::string_view name;
  double value;
};
constexpr auto constants = std::to_array<Constant>({
    {"pi", pi},
    {"Pi", pi},
    {"PI", pi},
    {"M_PI", pi},
    {"e", std::numbers::e},
    {"E", std::numbers::e},
    {"M_E", std::numbers::e},
    {"inf", infinity},
    {"Inf", infinity},
    {"Infinity", infinity},
});

}  // namespace

std::vector<std::string> default_variables(size_t dimension) {
  std::vector<std::string> names;
  for (size_t i = 1; i <= dimension; ++i)
    names.push_back(dimension == 1 ? "x" : fmt::format("x{}", i));
  return names;
}

Scope Scope::with_variables(Box of_variables, const std::vector<std::string>& own) const {
  Scope scope = *this;
  scope.box = std::move(of_variables);
  const std::vector<std::string> chosen = own.empty() ? default_variables(scope.box.size()) : own;
  for (size_t i = 0; i < chosen.size(); ++i) scope.names[chosen[i]] = Expr::variable(i);
  if (own.empty() && chosen.size() == 1) scope.names["x1"] = Expr::variable(0);
  return scope;
}

const std::vector<double>* Scope::vector_named(const std::string& name) const {
  if (!data) return nullptr;
  const auto found = data->find(name);
  return found == data->end() ? nullptr : &found->second;
}

bool Scope::knows(const std::string& name) const {
  return names.contains(name) || vector_named(name) != nullptr || constant_named(name);
}

Digest digest_of(const Syntax& syntax, const Scope& scope) {
  Digest digest;
  digest.add(static_cast<uint64_t>(syntax.kind))
      .add(syntax.number)
      .add(syntax.name)
      .add(syntax.keyword);
  if (scope.names.contains(syntax.name)) digest.add(scope.names.at(syntax.name).digest());
  if (scope.data && scope.data->contains(syntax.name)) {
    for (const double value : scope.data->at(syntax.name)) digest.add(value);
  }
  for (const Syntax& arg : syntax.args) digest.add(digest_of(arg, scope));
  return digest;
}

std::optional<double> constant_named(const std::string& name) {
  const Constant* const constant = find_named(constants, name);
  return constant != nullptr ? std::optional(constant->value) : std::nullopt;
}

bool is_coordinate(const std::string& name) {
  return name.starts_with('x') && name.find_first_not_of("0123456789", 1) == std::string::npos;
}

bool is_reserved(const std::string& name) {
  return is_coordinate(name) || name == "pi" || name == "e" || name == "inf" || name == "and" ||
         name == "or" || name == "not";
}

}  // namespace salvage
