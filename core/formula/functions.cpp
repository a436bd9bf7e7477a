#include "core/formula/functions.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

using Args = std::vector<Expr>;

struct Function {
  std::string_view name;
  size_t arity;
  Expr (*make)(const Args&);
};

template <Op op>
Expr plain(const Args& args) {
  return Expr::apply(op, args);
}

template <Op op>
Expr swapped(const Args& args) {
  return call(op, args[1], args[0]);
}

constexpr size_t two_or_more = 0;

template <Op op>
Expr of_many(const Args& args) {
  return reduce(op, args, 0);
}

constexpr auto operators = std::to_array<Function>({
    {"+", 2, plain<Op::add>},
    {"-", 2, plain<Op::subtract>},
    {"*", 2, plain<Op::multiply>},
    {"/", 2, plain<Op::divide>},
    {"^", 2, plain<Op::pow>},
    {"<", 2, plain<Op::less>},
    {"<=", 2, plain<Op::less_equal>},
    {">", 2, swapped<Op::less>},
    {">=", 2, swapped<Op::less_equal>},
    {"==", 2, plain<Op::equal>},
    {"!=", 2, [](const Args& args) { return negation(equal(args[0], args[1])); }},
    {"and", 2, plain<Op::logical_and>},
    {"or", 2, plain<Op::logical_or>},
    {"not", 1, plain<Op::logical_not>},
});

constexpr auto functions = std::to_array<Function>({
    {"if", 3, plain<Op::select>},
    {"exp", 1, plain<Op::exp>},
    {"log", 1, plain<Op::log>},
    {"log1p", 1, plain<Op::log1p>},
    {"expm1", 1, plain<Op::expm1>},
    {"sqrt", 1, plain<Op::sqrt>},
    {"abs", 1, plain<Op::abs>},
    {"sin", 1, plain<Op::sin>},
    {"cos", 1, plain<Op::cos>},
    {"tan", 1, plain<Op::tan>},
    {"atan", 1, plain<Op::atan>},
    {"tanh", 1, plain<Op::tanh>},
    {"floor", 1, plain<Op::floor>},
    {"min", two_or_more, of_many<Op::min>},
    {"max", two_or_more, of_many<Op::max>},
    {"pow", 2, plain<Op::pow>},
    {"gamma", 1, plain<Op::gamma>},
    {"lgamma", 1, plain<Op::lgamma>},
    {"erf", 1, plain<Op::erf>},
    {"erfc", 1, plain<Op::erfc>},
    {"ceil", 1, [](const Args& args) { return -call(Op::floor, -args[0]); }},
    {"log2", 1, [](const Args& args) { return log_of(args[0]) / std::numbers::ln2; }},
    {"log10", 1, [](const Args& args) { return log_of(args[0]) / std::numbers::ln10; }},
    {"cosh", 1, [](const Args& args) { return (exp_of(args[0]) + exp_of(-args[0])) / 2; }},
    {"factorial", 1, [](const Args& args) { return call(Op::gamma, args[0] + 1); }},
});

struct Synonym {
  std::string_view name, meaning;
};

constexpr auto synonyms = std::to_array<Synonym>({
    {"ln", "log"},
    {"ifelse", "if"},
    {"where", "if"},
    {"fabs", "abs"},
    {"arctan", "atan"},
    {"power", "pow"},
    {"pmin", "min"},
    {"pmax", "max"},
    {"minimum", "min"},
    {"maximum", "max"},
    {"tgamma", "gamma"},
    {"gammaln", "lgamma"},
    {"ceiling", "ceil"},
});

// R's density functions, and what to write for each.
constexpr auto densities = std::to_array<Synonym>({
    {"dnorm", "normal(0, 1) as the whole target, or exp(-x^2/2)/sqrt(2*pi) inside a formula"},
    {"pnorm", "erfc(-x/sqrt(2))/2"},
    {"dt", "student_t(df) as the whole target, or (1 + x^2/df)^(-(df+1)/2) for its kernel"},
    {"dcauchy", "cauchy(0, 1) as the whole target, or 1/(pi*(1 + x^2)) inside a formula"},
    {"dexp", "exponential(rate=r) as the whole target, or r*exp(-r*x) inside a formula"},
    {"dgamma", "gamma(a, rate=b) as the whole target, or x^(a-1)*exp(-b*x) for its kernel"},
    {"dbeta", "beta(a, b) as the whole target, or x^(a-1)*(1-x)^(b-1) for its kernel"},
    {"dunif", "uniform(a, b) as the whole target, or (a < x < b)/(b - a) inside a formula"},
    {"dpois", "poisson(m) as the whole target, or m^x*exp(-m)/gamma(x + 1) inside a formula"},
});

const Function* find_function(std::string_view written) {
  const std::string name = lower_case(written);
  if (const Function* symbol = find_named(operators, name)) return symbol;
  const Synonym* synonym = find_named(synonyms, name);
  return find_named(functions, synonym != nullptr ? synonym->meaning : name);
}

}  // namespace

bool is_function(std::string_view name) {
  return find_function(name) != nullptr || lower_case(name) == "sum" || lower_case(name) == "prod";
}

Expr apply_function(const Syntax& call, std::vector<Expr> args) {
  if (call.name == "-" && args.size() == 1) return -args[0];
  const Function& function = *find_function(call.name);
  const bool many = function.arity == two_or_more;
  if (many ? args.size() < 2 : args.size() != function.arity) {
    throw bad_input(
        fmt::format("{}: {} takes {}, and has {}", call.text, call.name,
                    many ? "two or more arguments" : counted(function.arity, "argument"),
                    args.size()),
        function.name == "log"  ? "for another base b write log(x)/log(b)"
        : function.name == "if" ? "write if(condition, value if true, value if false)"
        : function.name == "gamma"
            ? "inside a formula this is the gamma function, not the family"
            : "separate arguments by commas, and write decimals with a point");
  }
  return function.make(args);
}

Error unknown_function(const Syntax& call) {
  const Synonym* density = find_named(densities, call.name);
  std::vector<std::string> known = names_of(functions);
  known.insert(known.end(), {"sum", "prod"});
  std::string remedy = density != nullptr ? fmt::format("write {}", density->meaning)
                                          : did_you_mean(call.name, known);
  if (call.name.size() == 1) remedy += fmt::format("\n  to multiply, write {}*(...)", call.name);
  return bad_input(fmt::format("{}: unknown function \"{}\"", call.text, excerpt(call.name)),
                   remedy);
}

}  // namespace salvage
