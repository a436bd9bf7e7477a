#include "runner/study/schemes.hpp"

#include "core/base/text.hpp"
#include "core/scheme/generalized.hpp"
#include "core/scheme/metropolis.hpp"
#include "core/scheme/perfect.hpp"
#include "core/scheme/thinning.hpp"
#include "runner/study/envelope_keys.hpp"

namespace salvage {
namespace {

SchemePtr read_accept_reject(const Value& keys, const Scope& scope) {
  return std::make_shared<AcceptReject>(ready_envelope(read_envelope(keys, scope), keys, scope));
}

std::unique_ptr<Schedule> read_schedule(const Value& keys, const Scope& scope) {
  const Distribution target = read_distribution(target_key(keys), scope);
  const Value& schedule = keys.at("schedule", R"toml(["cauchy(0, 1)", "laplace(0, 1)"])toml");
  const std::span<const Value> entries = schedule.one_or_more();
  if (entries.size() > 1000)
    throw schedule.error("the schedule has more than 1,000 proposals",
                         "write it as one proposal with i in it");
  std::vector<Envelope> cycle;
  for (const Value& entry : entries) {
    const Syntax proposal = syntax_of(entry);
    if (mentions_name(proposal, "i")) {
      if (entries.size() > 1)
        throw entry.error("i stands in a list of proposals",
                          "give either a list without i, or one proposal with it");
      return within(entry.place,
                    [&] { return std::make_unique<Schedule>(target, proposal, scope); });
    }
    cycle.push_back(
        within(entry.place, [&] { return ready(find_envelope(target, proposal, scope)); }));
  }
  return std::make_unique<Schedule>(cycle);
}

SchemePtr read_generalized(const Value& keys, const Scope& scope) {
  if (scope.names.contains("i"))
    throw keys.at("params", "")
        .error("i counts the steps of a schedule, and cannot be a param", "rename the param");
  Scope of_step = scope;
  of_step.names["i"] = Expr::variable(0);
  const Value* const damping = keys.find("damping");
  const Value* const restart = keys.find("restart");
  const Expr factor = damping != nullptr ? formula_of(*damping, of_step) : 1;
  const bool restarts = restart != nullptr && restart->as_boolean();
  std::unique_ptr<Schedule> schedule = read_schedule(keys, scope);
  return within((damping != nullptr ? *damping : keys.at("schedule", "")).place, [&] {
    return std::make_shared<Generalized>(std::move(schedule), factor, restarts);
  });
}

Matrix read_rows(const Value& rows, const Scope& scope) {
  Matrix matrix;
  for (const Value& row : rows.one_or_more()) {
    matrix.emplace_back();
    for (const Value& entry : row.one_or_more()) matrix.back().push_back(number_of(entry, scope));
  }
  return matrix;
}

ChainPtr read_chain(const Value& keys, const Scope& scope) {
  if (const Value* chain = keys.find("chain")) {
    if (keys.find("matrix") != nullptr)
      throw chain->error("both chain and matrix are given", "keep one");
    const Syntax syntax = syntax_of(*chain);
    return within(chain->place, [&] { return make_chain(syntax, scope); });
  }
  const Value& rows = keys.at(
      "matrix", "[[0.9, 0.1], [0.5, 0.5]], or chain = \"random_walk(5, up=0.4, down=0.5)\"");
  Matrix matrix = read_rows(rows, scope);
  return within(rows.place, [&] { return matrix_chain(std::move(matrix)); });
}

uint64_t count_of(const Value& value, const Scope& scope, uint64_t least, uint64_t most) {
  Value number = value;
  number.kind = Value::Kind::number;
  number.text = fmt::format("{}", number_of(value, scope));
  return number.as_count(least, most);
}

// Empty for doubling.
std::vector<uint64_t> read_steps(const Value& keys, const Scope& scope) {
  const Value* const given = keys.find("steps");
  if (given == nullptr || given->text == "doubling") return {};
  if (given->text.starts_with("doubl"))
    throw given->error("unknown steps \"" + excerpt(given->text) + "\"",
                       "did you mean \"doubling\"?");
  std::vector<uint64_t> steps;
  for (const Value& entry : given->one_or_more())
    steps.push_back(count_of(entry, scope, 1, 1'000'000'000));
  return steps;
}

SchemePtr read_fill(const Value& keys, const Scope& scope) {
  const ChainPtr chain = read_chain(keys, scope);
  const std::vector<uint64_t> steps = read_steps(keys, scope);
  const Value* const given = keys.find("couplings");
  const uint64_t couplings = given != nullptr ? count_of(*given, scope, 0, 10'000) : 0;
  return within(keys.place, [&] { return make_fill(chain, steps, couplings); });
}

SchemePtr read_cftp(const Value& keys, const Scope& scope) {
  const ChainPtr chain = read_chain(keys, scope);
  const std::vector<uint64_t> steps = read_steps(keys, scope);
  return within(keys.place, [&] { return make_cftp(chain, steps); });
}

// The intensity is a density on the window, and its proposal the uniform law there.
SchemePtr read_thinning(const Value& keys, const Scope& scope) {
  const Value& intensity = keys.at("intensity", "\"10 + 5*sin(x)\"");
  const Value& window =
      keys.at("window", "[0, 10], or [[0, 1], [0, 2]] with one pair for each axis");
  Matrix axes = read_rows(window, scope);
  if (axes.size() == 2 && axes[0].size() == 1 && axes[1].size() == 1)
    axes = {{axes[0][0], axes[1][0]}};
  std::array<std::vector<std::string>, 3> texts;
  double log_volume = 0;
  for (const std::vector<double>& axis : axes) {
    if (axis.size() != 2 || !(axis[0] < axis[1])) {
      throw window.error("an axis of the window is not a pair of a lower and a higher limit",
                         "write [0, 10], or [[0, 1], [0, 2]] with one pair for each axis");
    }
    texts[0].push_back(fmt::format("{}", axis[0]));
    texts[1].push_back(fmt::format("{}", axis[1]));
    texts[2].push_back(fmt::format("uniform({}, {})", axis[0], axis[1]));
    log_volume += std::log(axis[1] - axis[0]);
  }
  Syntax density = parse(fmt::format("density(0, [{}], [{}])", join(texts[0]), join(texts[1])));
  density.args[0] = syntax_of(intensity);
  density.text = density.args[0].text;
  std::optional<double> log_bound = read_log_bound(keys, scope);
  if (log_bound) *log_bound += log_volume;
  return within(intensity.place, [&] {
    Envelope envelope = find_envelope(make_distribution(density, scope),
                                      parse(fmt::format("product({})", join(texts[2]))), scope);
    envelope.target.text = fmt::format("{} on {}", density.text, box_text(envelope.target.support));
    envelope.remedy = "thinning needs an intensity that is bounded on its window";
    if (log_bound && *log_bound < envelope.bound.supremum.seen - 5e-10) {
      throw invalid(fmt::format("the bound is too small: the intensity reaches {} at {}",
                                from_log(envelope.bound.supremum.seen - log_volume, 10),
                                point_text(envelope.bound.supremum.at)),
                    "raise the bound, or leave it out");
    }
    return std::make_shared<Thinning>(ready(std::move(envelope), log_bound));
  });
}

SchemePtr read_metropolis(const Value& keys, const Scope& scope) {
  const Value& proposal = keys.at("proposal", "\"cauchy(0, 1)\"");
  Envelope envelope = read_envelope(keys, scope);
  return within(proposal.place, [&] { return std::make_shared<Metropolis>(std::move(envelope)); });
}

}  // namespace

const SchemeKind& scheme_kind(const Value& keys) {
  static const std::vector<SchemeKind> kinds{
      {"accept-reject",
       {"target", "proposal", "bound", "log_bound", "coverage"},
       read_accept_reject},
      {"generalized", {"target", "schedule", "damping", "restart", "coverage"}, read_generalized},
      {"fill", {"matrix", "chain", "steps", "couplings", "coverage"}, read_fill},
      {"cftp", {"matrix", "chain", "steps", "coverage"}, read_cftp},
      {"thinning", {"intensity", "window", "bound", "coverage"}, read_thinning, false},
      {"metropolis", {"target", "proposal"}, read_metropolis, true, Metropolis::max_length},
  };
  const Value* name = keys.find("scheme");
  return name == nullptr ? kinds[0] : *find_named(kinds, name->as_choice(names_of(kinds)));
}

}  // namespace salvage
