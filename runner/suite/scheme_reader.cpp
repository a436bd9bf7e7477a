#include "runner/suite/scheme_reader.hpp"

#include "core/base/text.hpp"
#include "core/scheme/metropolis.hpp"

namespace salvage {
namespace {

Formula target_of(const Value& keys) { return keys.at("target", "\"normal(0, 1)\"").as_formula(); }

NumberRows rows_of(const Value& value) {
  NumberRows matrix{{}, value.place};
  for (const Value& row : value.one_or_more()) matrix.rows.push_back(row.as_formulas());
  return matrix;
}

SchemeKeys read_accept_reject(const Value& keys) {
  Problem problem{target_of(keys), keys.find_formula("proposal"), keys.find_formula("bound"),
                  keys.find_formula("log_bound")};
  if (const Value* const starts = keys.find("starts")) {
    for (const Value& start : starts->one_or_more()) {
      problem.starts.emplace_back();
      for (const Value& x : start.one_or_more()) problem.starts.back().push_back(x.as_number());
    }
  }
  return problem;
}

SchemeKeys read_generalized(const Value& keys) {
  const Value* const params = keys.find("params");
  if (params != nullptr && params->find("i") != nullptr)
    throw params->error("i counts the steps of a schedule, and cannot be a param",
                        "rename the param");
  const Formula target = target_of(keys);
  const Value& schedule = keys.at("schedule", R"toml(["cauchy(0, 1)", "laplace(0, 1)"])toml");
  if (schedule.one_or_more().size() > 1000)
    throw schedule.error("the schedule has more than 1,000 proposals",
                         "write it as one proposal with i in it");
  const Value* const restart = keys.find("restart");
  return GeneralizedKeys{target, schedule.as_formulas(), keys.find_formula("damping"),
                         restart != nullptr && restart->as_boolean()};
}

CftpKeys coupling_of(const Value& keys) {
  CftpKeys coupling;
  if (const Value* chain = keys.find("chain")) {
    if (keys.find("matrix") != nullptr)
      throw chain->error("both chain and matrix are given", "keep one");
    coupling.chain = chain->as_formula();
  } else {
    coupling.chain = rows_of(keys.at(
        "matrix", "[[0.9, 0.1], [0.5, 0.5]], or chain = \"random_walk(5, up=0.4, down=0.5)\""));
  }
  const Value* const steps = keys.find("steps");
  if (steps == nullptr || steps->text == "doubling") return coupling;
  if (steps->text.starts_with("doubl"))
    throw steps->error("unknown steps \"" + excerpt(steps->text) + "\"",
                       "did you mean \"doubling\"?");
  coupling.steps = steps->as_formulas();
  return coupling;
}

SchemeKeys read_fill(const Value& keys) {
  return FillKeys{coupling_of(keys), keys.find_formula("couplings")};
}

SchemeKeys read_cftp(const Value& keys) { return coupling_of(keys); }

SchemeKeys read_thinning(const Value& keys) {
  return ThinningKeys{
      keys.at("intensity", "\"10 + 5*sin(x)\"").as_formula(),
      rows_of(keys.at("window", "[0, 10], or [[0, 1], [0, 2]] with one pair for each axis")),
      keys.find_formula("bound")};
}

SchemeKeys read_metropolis(const Value& keys) {
  return MetropolisKeys{target_of(keys), keys.at("proposal", "\"cauchy(0, 1)\"").as_formula()};
}

}  // namespace

const SchemeKind& scheme_kind(const Value& keys) {
  static const std::vector<SchemeKind> kinds{
      {"accept-reject",
       {"target", "proposal", "bound", "log_bound", "starts", "coverage"},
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
