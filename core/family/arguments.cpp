#include "core/family/arguments.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

std::string list_text(const std::vector<double>& values) {
  std::vector<std::string> parts;
  parts.reserve(values.size());
  for (const double value : values) parts.push_back(fmt::format("{}", value + 0.0));
  return "[" + join(parts) + "]";
}

}  // namespace

Arguments::Arguments(std::string_view family, std::string_view parameter_list,
                     const Syntax& the_call, const Scope& the_scope, Planner& the_planner)
    : call(the_call),
      scope(the_scope),
      planner(the_planner),
      name_(family),
      parameters_(parameter_list) {
  const std::vector<std::string> parameters = split(parameters_, ' ');
  std::vector<std::string> names = parameters;
  for (std::string& name : names) std::erase(name, '=');
  size_t next = 0;
  for (const Syntax& arg : call.args) {
    std::string name = arg.keyword;
    if (name.empty()) {
      if (parameters[0] == "...") continue;
      while (next < names.size() && has(names[next])) ++next;
      if (next == names.size()) throw error("there are too many arguments", "write " + usage());
      if (parameters[next] == "rate=") {
        const std::string before = next == 0 ? "" : call.args[0].text + ", ";
        throw error(
            fmt::format("the {} parameter could be a rate or a scale",
                        next == 0 ? "first" : "second"),
            fmt::format("write {0}({1}rate={2}) or {0}({1}scale={2})", name_, before, arg.text));
      }
      if (parameters[next].ends_with('='))
        throw error("an argument needs its name", "write " + usage());
      name = names[next];
    } else if (std::find(names.begin(), names.end(), name) == names.end()) {
      throw error(fmt::format("unknown parameter \"{}\"", excerpt(name)),
                  did_you_mean(name, names));
    }
    if (!given_.emplace(name, &arg).second)
      throw error(name + " is given twice", "write " + usage());
  }
}

std::string Arguments::usage() const {
  return fmt::format("{}({})", name_, join(split(parameters_, ' ')));
}

Error Arguments::error(const std::string& cause, const std::string& remedy) const {
  return bad_input(call.text + ": " + cause, remedy);
}

void Arguments::require(bool holds, const std::string& name, double value,
                        const std::string& requirement) const {
  if (holds) return;
  throw error(fmt::format("{} is {}, but must be {}", name, value, requirement),
              fmt::format("correct it in {}", usage()));
}

const Syntax& Arguments::syntax(const std::string& name) const {
  if (!has(name)) throw error(name + " is missing", "write " + usage());
  return *given_.at(name);
}

std::string Arguments::name_of(const Syntax& argument) const {
  for (const auto& [name, given] : given_) {
    if (given == &argument) return name;
  }
  return "weight";
}

void Arguments::record(const std::string& text, const Digest& identity) {
  recorded_.push_back(text);
  identity_.add(identity);
}

double Arguments::number(const std::string& name, std::optional<double> fallback) {
  const double value = !has(name) && fallback ? *fallback : bind_number(syntax(name), scope);
  require(std::isfinite(value), name, value, "finite");
  record(fmt::format("{}={}", name, value + 0.0));
  return value;
}

double Arguments::positive(const std::string& name, std::optional<double> fallback) {
  const double value = number(name, fallback);
  require(value > 0, name, value, "positive");
  require(value >= 1e-60 && value <= 1e60, name, value, "between 1e-60 and 1e60");
  return value;
}

double Arguments::whole(const std::string& name, std::optional<double> fallback) {
  const double value = number(name, fallback);
  require(is_whole(value) && std::abs(value) <= 1e15, name, value,
          "a whole number, of size 1e15 at most");
  return value;
}

double Arguments::probability(const std::string& name) {
  const double value = number(name);
  require(value > 0 && value < 1, name, value, "strictly between 0 and 1");
  return value;
}

double Arguments::rate() {
  if (has("rate") && has("scale"))
    throw error("both rate and scale are given", "keep one: scale = 1/rate");
  return has("scale") ? 1 / positive("scale") : positive("rate", 1);
}

std::vector<double> Arguments::list(const std::string& name, const std::vector<double>& fallback) {
  std::vector<double> values =
      !has(name) && !fallback.empty() ? fallback : bind_list(syntax(name), scope);
  if (values.empty()) throw error(name + " is an empty list", "give it at least one number");
  if (has(name) && values != fallback) {
    record(name + "=" +
           (values.size() == 1 ? fmt::format("{}", values[0] + 0.0) : list_text(values)));
  }
  return values;
}

std::vector<double> Arguments::column(const std::string& name) {
  std::vector<double> values = bind_list(syntax(name), scope);
  Digest content;
  for (const double value : values) content.add(value + 0.0);
  record(syntax(name).text, content);
  return values;
}

std::string_view Arguments::label(const std::string& name) const {
  const auto given = given_.find(name);
  return given->second->kind == Syntax::Kind::list ? given->first : given->second->text;
}

std::vector<std::vector<double>> Arguments::matrix(const std::string& name) {
  std::vector<std::vector<double>> rows;
  std::vector<std::string> texts;
  if (syntax(name).kind != Syntax::Kind::list) {
    throw error(name + " is not a matrix", "write it as a list of rows, such as [[1, 0], [0, 1]]");
  }
  for (const Syntax& row : syntax(name).args) {
    texts.push_back(list_text(rows.emplace_back(bind_list(row, scope))));
  }
  record(name + "=[" + join(texts) + "]");
  return rows;
}

Distribution Arguments::distribution(const Syntax& syntax) {
  Distribution part = make_distribution(syntax, scope, planner);
  record(part.text, part.identity);
  return part;
}

std::string Arguments::text() const { return fmt::format("{}({})", name_, join(recorded_)); }

}  // namespace salvage
