#include "core/language/vocabulary.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

struct Parameter {
  std::vector<std::string> names;
  std::optional<double> fallback{};
  bool is_optional = false, is_flag = false, is_list = false;
};

struct Entry {
  Builtin function;
  bool is_basic;
  std::vector<Parameter> parameters{};
  bool takes_more = false;
};

// Real functions, of which a near name must not be taken for the right spelling.
constexpr std::string_view lacked =
    "acot acoth acsc airy airyai airybi asec bessely betainc betaincinv cosec cospi "
    "cot coth csc csch cumsum dawsn diff dilog dot ei ellipe ellipj ellipk erfcinv erfcx erfi "
    "erfinv exp1 exp10 exp2 expi expint expn factorial2 fresnel gammainc gammaincc gcd hankel1 "
    "heaviside hermite hyp0f1 hyp1f1 hyp2f1 hyperu igamma jvp kvp ivp laguerre lambertw landau lcm "
    "legendre log1mexp logsumexp median ndtri norm nrow owens_t poch polygamma "
    "polylog polyval probit rgamma sd sec sech sici sinpi softmax spence spherical_jn std "
    "struve tanpi trigamma var voigt voigt_profile wofz y0 y1 yn yv gaus breitwigner dmvnorm "
    "ddirichlet dmultinom dinvgamma dlaplace dbetabinom";

// What may stand before a function without changing its meaning. A column may have such a name, so
// the lexer leaves these on.
constexpr auto prefixes = std::to_array<std::string_view>(
    {"scipy.", "sp.", "sc.", "stats.", "st.", "ss.", "sps.", "ROOT.", "jnp.", "torch."});

constexpr auto reductions =
    std::to_array<std::string_view>({"sum", "prod", "mean", "length", "len"});

Parameter parameter_from(std::string text) {
  Parameter parameter;
  if ((parameter.is_list = text.ends_with("[]"))) text.resize(text.size() - 2);
  const std::vector<std::string> sides = split(text, '=');
  parameter.names = split(sides[0], '|');
  parameter.is_optional = sides.size() > 1;
  parameter.is_flag = text.ends_with("TRUE") || text.ends_with("FALSE");
  if (parameter.is_optional && !sides[1].empty())
    parameter.fallback = parameter.is_flag ? real(sides[1] == "TRUE") : std::stod(sides[1]);
  return parameter;
}

using Vocabulary = std::map<std::string, std::shared_ptr<const Entry>, std::less<>>;

void add_table(Vocabulary& words, std::vector<Builtin> (*table)()) {
  for (Builtin& function : table()) {
    auto entry = std::make_shared<Entry>(Entry{std::move(function), table == basic_functions});
    for (const std::string& text : split(entry->function.parameters, ' ')) {
      if (text == "...") entry->takes_more = true;
      if (text != "..." && !text.empty()) entry->parameters.push_back(parameter_from(text));
    }
    for (const std::string& name : split(entry->function.names, ' ')) {
      if (!words.emplace(name, entry).second) throw std::logic_error("two functions are " + name);
    }
  }
}

// Most formulas need only the first, and the program starts in milliseconds.
const Vocabulary& basic_words() {
  static const Vocabulary words = [] {
    Vocabulary all;
    add_table(all, basic_functions);
    return all;
  }();
  return words;
}

const Vocabulary& all_words() {
  static const Vocabulary words = [] {
    Vocabulary all = basic_words();
    for (const auto table : {elementary_functions, gamma_functions, bessel_functions,
                             table_functions, r_densities, scipy_densities})
      add_table(all, table);
    return all;
  }();
  return words;
}

std::string plain_name(std::string_view home, std::string_view name) {
  for (const std::string_view prefix : prefixes) {
    if (name.starts_with(prefix)) name.remove_prefix(prefix.size());
  }
  if (name.starts_with("special.")) return std::string(name);
  if (name.starts_with("TMath.")) return "TMath::" + std::string(name.substr(6));
  return std::string(home) + std::string(name);
}

std::string without_home(const std::string& name) {
  for (const std::string_view home : {"np.", "math.", "Math.", "special.", "std::", "TMath::"}) {
    if (name.starts_with(home)) return name.substr(home.size());
  }
  return name;
}

const Entry* find_entry(std::string_view home, std::string_view written) {
  const std::string name = plain_name(home, written);
  const std::string bare = without_home(name);
  if (const auto basic = basic_words().find(lower_case(bare)); basic != basic_words().end())
    return basic->second.get();
  for (const std::string& key : {name, bare, lower_case(bare)}) {
    if (const auto found = all_words().find(key); found != all_words().end())
      return found->second.get();
  }
  return nullptr;
}

bool is_lacked(const std::string& name) {
  const std::vector<std::string> names = split(lacked, ' ');
  const bool is_of_r =
      (name[0] == 'q' || name[0] == 'r') && all_words().contains("d" + name.substr(1));
  const size_t dot = name.rfind('.');
  return is_of_r || std::count(names.begin(), names.end(), name) > 0 ||
         (dot != std::string::npos && (all_words().contains(name.substr(0, dot) + ".logcdf")));
}

Error unknown_function(const Syntax& call) {
  const std::string name = lower_case(without_home(plain_name(call.home, call.name)));
  if (is_lacked(name)) return lacking(call.text, call.name);
  std::vector<std::string> known(reductions.begin(), reductions.end());
  for (const auto& entry : all_words()) {
    if (std::isalpha(static_cast<unsigned char>(entry.first[0])) != 0) known.push_back(entry.first);
  }
  // The commonest come first, to win a tie.
  std::stable_partition(known.begin(), known.end(),
                        [](const std::string& word) { return basic_words().contains(word); });
  const std::optional<std::string> meant = likely_meant(name, known);
  // It has a module, so it comes from somewhere.
  if (!meant && (!call.home.empty() || call.name.find('.') != std::string::npos))
    return lacking(call.text, call.name);
  return bad_input(fmt::format("{}: unknown function \"{}\"", call.text, excerpt(call.name)),
                   meant                   ? fmt::format("did you mean \"{}\"?", *meant)
                   : call.name.size() == 1 ? fmt::format("to multiply, write {}*(...)", call.name)
                                           : "the manual's page on formulas lists the functions");
}

std::string usage(const Syntax& call, const Entry& entry) {
  const std::string name = lower_case(call.name);
  if (name == "log") return "for another base b write log(x)/log(b)";
  if (name == "gamma")
    return "inside a formula this is the gamma function; for a density write dgamma(x, shape, "
           "rate)";
  std::vector<std::string> names;
  for (const Parameter& parameter : entry.parameters) {
    names.push_back(parameter.names[0] + (parameter.is_optional ? "=" : ""));
    if (!parameter.fallback) continue;
    names.back() += !parameter.is_flag         ? fmt::format("{}", *parameter.fallback)
                    : *parameter.fallback != 0 ? "TRUE"
                                               : "FALSE";
  }
  return fmt::format("write {}({}{}), with commas between arguments and a point in decimals",
                     excerpt(call.name), join(names), entry.takes_more ? ", ..." : "");
}

Error wrong_count(const Syntax& call, const Entry& entry) {
  const auto& parameters = entry.parameters;
  const auto least = std::count_if(parameters.begin(), parameters.end(),
                                   [](const Parameter& p) { return !p.is_optional; });
  return bad_input(
      fmt::format("{}: {} takes {}, and has {}", call.text, excerpt(call.name),
                  entry.takes_more ? "two or more arguments"
                  : least == std::ssize(parameters)
                      ? counted(parameters.size(), "argument")
                      : fmt::format("from {} to {} arguments", least, parameters.size()),
                  call.args.size()),
      usage(call, entry));
}

std::optional<double> truth_value(const Syntax& syntax) {
  const std::string word = syntax.kind == Syntax::Kind::name ? syntax.name : "";
  if (word == "T" || lower_case(word) == "true") return 1;
  if (word == "F" || lower_case(word) == "false") return 0;
  if (syntax.kind == Syntax::Kind::number && (syntax.number == 0 || syntax.number == 1))
    return syntax.number;
  return std::nullopt;
}

}  // namespace

bool is_function(std::string_view name) {
  return find_entry("", name) != nullptr ||
         std::count(reductions.begin(), reductions.end(), lower_case(name)) > 0;
}

bool is_reduction(const Syntax& syntax) {
  if (syntax.kind != Syntax::Kind::call) return false;
  const std::string name = lower_case(syntax.name);
  return std::count(reductions.begin(), reductions.end(), name) > 0 ||
         ((name == "min" || name == "max") && syntax.args.size() == 1);
}

// As in R and Python: the named arguments first, and then the others in order.
MatchedCall::MatchedCall(const Syntax& call) {
  const Entry* const entry = find_entry(call.home, call.name);
  if (entry == nullptr) throw unknown_function(call);
  function = &entry->function;
  is_basic = entry->is_basic;
  const std::vector<Parameter>& parameters = entry->parameters;
  const auto error = [&](const std::string& cause) {
    return bad_input(fmt::format("{}: {}", call.text, cause), usage(call, *entry));
  };
  for (const Parameter& parameter : parameters)
    arguments.push_back({parameter.names[0], nullptr, parameter.fallback, parameter.is_list});
  for (const Syntax& arg : call.args) {
    if (arg.keyword.empty()) continue;
    const auto named = std::find_if(parameters.begin(), parameters.end(), [&](const Parameter& p) {
      return std::count(p.names.begin(), p.names.end(), arg.keyword) > 0;
    });
    if (is_basic)
      throw bad_input(fmt::format("{}: this function takes no named argument such as {}=",
                                  call.text, excerpt(arg.keyword)),
                      "give the arguments in order; write == to compare");
    if (named == parameters.end())
      throw error(fmt::format("it has no argument {}=", excerpt(arg.keyword)));
    if (std::exchange(arguments[static_cast<size_t>(named - parameters.begin())].given, &arg) !=
        nullptr)
      throw error(arg.keyword + " is given twice");
  }
  size_t next = 0;
  for (const Syntax& arg : call.args) {
    if (!arg.keyword.empty()) continue;
    while (next < arguments.size() && arguments[next].given != nullptr) ++next;
    if (next == arguments.size() && !entry->takes_more) throw wrong_count(call, *entry);
    if (next == arguments.size()) arguments.emplace_back();
    arguments[next].given = &arg;
  }
  for (size_t k = 0; k < parameters.size(); ++k) {
    Argument& argument = arguments[k];
    if (argument.given == nullptr && !parameters[k].is_optional) throw wrong_count(call, *entry);
    if (argument.given == nullptr || !parameters[k].is_flag) continue;
    argument.constant = truth_value(*argument.given);
    if (!argument.constant)
      throw error(
          fmt::format("{} is {}, but must be TRUE or FALSE", argument.name, argument.given->text));
    argument.given = nullptr;
  }
}

std::vector<const Syntax*> operands_of(const Syntax& syntax) {
  const Entry* const entry =
      syntax.kind == Syntax::Kind::call ? find_entry(syntax.home, syntax.name) : nullptr;
  std::vector<const Syntax*> operands;
  if (entry == nullptr || entry->is_basic) {
    for (const Syntax& arg : syntax.args) operands.push_back(&arg);
    return operands;
  }
  for (const MatchedCall::Argument& argument : MatchedCall(syntax).arguments) {
    if (argument.given != nullptr) operands.push_back(argument.given);
  }
  return operands;
}

}  // namespace salvage
