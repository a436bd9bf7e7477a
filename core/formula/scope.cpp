#include "core/formula/scope.hpp"

#include "core/base/text.hpp"
#include "core/formula/functions.hpp"

namespace salvage {
namespace {

constexpr size_t max_nodes = 1'000'000;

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

class Binder {
 public:
  explicit Binder(const Scope& scope) : scope_(scope) {}

  Expr bind(const Syntax& syntax) {
    if (++nodes_ > max_nodes) {
      throw bad_input(fmt::format("with its sums written out, the formula has more than {} parts",
                                  with_commas(max_nodes)),
                      "summarise the data first: group equal values, or use sufficient statistics");
    }
    switch (syntax.kind) {
      case Syntax::Kind::number: return syntax.number;
      case Syntax::Kind::name: return named(syntax.name);
      case Syntax::Kind::call: return called(syntax);
      case Syntax::Kind::list:
        throw bad_input(syntax.text + ": a list stands where one number is needed",
                        "group with round brackets");
      case Syntax::Kind::unknown: break;
    }
    throw bad_input("? can only stand for a parameter of the proposal", "write a number here");
  }

 private:
  [[nodiscard]] const std::vector<double>* vector_named(const std::string& name) const {
    if (!scope_.data) return nullptr;
    const auto found = scope_.data->find(name);
    return found == scope_.data->end() ? nullptr : &found->second;
  }

  Expr named(const std::string& name) {
    if (const auto found = scope_.names.find(name); found != scope_.names.end()) {
      if (!row_ || vector_named(name) == nullptr) return found->second;
      throw bad_input(fmt::format("\"{}\" names both a data vector and a variable or param", name),
                      "rename the data vector");
    }
    if (const std::vector<double>* values = vector_named(name)) {
      if (row_) return (*values)[*row_];
      throw bad_input(fmt::format("\"{}\" is a data vector, and stands outside a sum", name),
                      fmt::format("write it inside sum(...), as in sum(({} - x)^2)", name));
    }
    if (const Constant* constant = find_named(constants, name)) return constant->value;
    std::vector<std::string> known;
    std::vector<std::string> variables;
    for (const auto& [other, value] : scope_.names) {
      known.push_back(other);
      if (value.variables() != 0 && (other != "x1" || !scope_.names.contains("x"))) {
        variables.push_back(other);
      }
    }
    for (const auto& entry : scope_.data ? *scope_.data : DataTable{}) known.push_back(entry.first);
    known.insert(known.end(), {"pi", "e", "inf"});
    std::string remedy = did_you_mean(name, known);
    if (is_function(name)) remedy = fmt::format("it is a function: write {}(x)", name);
    if (variables.size() == 1) remedy += fmt::format("\n  the variable is called {}", variables[0]);
    throw bad_input(fmt::format("unknown name \"{}\"", excerpt(name)), remedy);
  }

  Expr called(const Syntax& syntax) {
    for (const Syntax& arg : syntax.args) {
      if (arg.keyword.empty()) continue;
      if (!is_function(syntax.name)) throw unknown_function(syntax);
      throw bad_input(fmt::format("{}: a function takes no named argument such as {}=", syntax.text,
                                  excerpt(arg.keyword)),
                      "give the arguments in order; write == to compare");
    }
    const std::string name = lower_case(syntax.name);
    if (name == "sum" || name == "prod")
      return over_data(syntax, name == "sum" ? Op::add : Op::multiply);
    if (!is_function(name)) throw unknown_function(syntax);
    std::vector<Expr> args;
    for (const Syntax& arg : syntax.args) args.push_back(bind(arg));
    return apply_function(syntax, std::move(args));
  }

  static bool is_reduction(const Syntax& syntax) {
    const std::string name = lower_case(syntax.name);
    return syntax.kind == Syntax::Kind::call && (name == "sum" || name == "prod");
  }

  // The length of the data vectors that a summand names, outside any inner sum.
  void measure(const Syntax& syntax, std::optional<size_t>& length, const Syntax& sum) const {
    const std::vector<double>* values =
        syntax.kind == Syntax::Kind::name ? vector_named(syntax.name) : nullptr;
    if (values != nullptr) {
      if (length && *length != values->size()) {
        throw bad_input(fmt::format("{}: \"{}\" has {} values, and another vector has {}", sum.text,
                                    syntax.name, values->size(), *length),
                        "give each length its own sum(...)");
      }
      length = values->size();
    }
    for (const Syntax& arg : syntax.args) {
      if (!is_reduction(syntax)) measure(arg, length, sum);
    }
  }

  Expr over_data(const Syntax& sum, Op op) {
    if (const auto done = sums_.find(&sum); done != sums_.end()) return done->second;
    std::optional<size_t> length;
    if (sum.args.size() == 1) measure(sum.args[0], length, sum);
    if (!length) {
      if (sum.args.size() == 1) bind(sum.args[0]);  // a misspelt name is the better message
      throw bad_input(
          fmt::format("{}: {}(...) takes one formula that names a data vector", sum.text, sum.name),
          "give data = { y = [1.2, 0.4] } in the suite or --data FILE, and write "
          "sum((y - x)^2)");
    }
    const std::optional<size_t> outer = row_;
    std::vector<Expr> terms;
    for (row_ = 0; *row_ < *length; ++*row_) terms.push_back(bind(sum.args[0]));
    row_ = outer;
    return sums_[&sum] = reduce(op, terms, op == Op::add ? 0 : 1);
  }

  const Scope& scope_;
  std::optional<size_t> row_;
  std::map<const Syntax*, Expr> sums_;
  size_t nodes_ = 0;
};

}  // namespace

Scope Scope::with_variables(size_t dimension) const {
  Scope scope = *this;
  if (dimension == 1) scope.names["x"] = Expr::variable(0);
  for (size_t i = 0; i < dimension; ++i) scope.names[fmt::format("x{}", i + 1)] = Expr::variable(i);
  return scope;
}

Expr bind(const Syntax& syntax, const Scope& scope) { return Binder(scope).bind(syntax); }

double bind_number(const Syntax& syntax, const Scope& scope) {
  const Expr formula = bind(syntax, scope);
  if (!formula.is_constant() || std::isnan(formula.value())) {
    throw bad_input(syntax.text + " is not a number", "write a number, or a formula of the params");
  }
  return formula.value();
}

std::vector<double> bind_list(const Syntax& syntax, const Scope& scope) {
  if (syntax.kind == Syntax::Kind::name && scope.data && scope.data->contains(syntax.name)) {
    return scope.data->at(syntax.name);
  }
  if (syntax.kind != Syntax::Kind::list) return {bind_number(syntax, scope)};
  std::vector<double> values;
  for (const Syntax& item : syntax.args) values.push_back(bind_number(item, scope));
  return values;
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

bool is_constant_name(const std::string& name) { return find_named(constants, name) != nullptr; }

bool is_reserved(const std::string& name) {
  const bool is_coordinate =
      name.starts_with('x') && name.find_first_not_of("0123456789", 1) == std::string::npos;
  return is_coordinate || name == "pi" || name == "e" || name == "inf" || name == "and" ||
         name == "or" || name == "not";
}

}  // namespace salvage
