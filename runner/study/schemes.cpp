#include "runner/study/schemes.hpp"

#include "core/base/text.hpp"
#include "core/scheme/generalized.hpp"
#include "core/scheme/metropolis.hpp"
#include "core/scheme/perfect.hpp"
#include "core/scheme/thinning.hpp"

namespace salvage {
namespace {

// One operator for each kind of keys.
class SchemePlanner {
 public:
  SchemePlanner(const std::string& place, const Scope& scope, Planner& planner, Call& call)
      : place_(place), scope_(scope), planner_(planner), call_(call) {}

  SchemePtr operator()(const Problem& problem) const {
    return PlannedProblem(problem, scope_, planner_, call_).scheme(call_, Call::Sharing::by_engine);
  }

  SchemePtr operator()(const SchemeMaker& make) const { return make(planner_); }

  SchemePtr operator()(const GeneralizedKeys& keys) const {
    Scope of_step = scope_;
    of_step.names["i"] = Expr::variable(0);
    of_step.box = {{1, infinity, true}};
    const Expr factor = keys.damping ? expression_of(*keys.damping, of_step) : 1;
    std::unique_ptr<Schedule> schedule = schedule_of(keys);
    return within(keys.damping.value_or(keys.schedule[0]).place, [&] {
      return std::make_shared<Generalized>(std::move(schedule), factor, keys.restart);
    });
  }

  SchemePtr operator()(const FillKeys& keys) const {
    const ChainPtr chain = chain_of(keys.coupling);
    const std::vector<uint64_t> steps = steps_of(keys.coupling);
    const uint64_t couplings =
        keys.couplings ? count_of(*keys.couplings, "couplings", 0, 10'000) : 0;
    return within(place_, [&] { return make_fill(chain, steps, couplings, planner_); });
  }

  SchemePtr operator()(const CftpKeys& keys) const {
    const ChainPtr chain = chain_of(keys);
    const std::vector<uint64_t> steps = steps_of(keys);
    return within(place_, [&] { return make_cftp(chain, steps, planner_); });
  }

  // The intensity is a density on the window, and its proposal the uniform law there.
  SchemePtr operator()(const ThinningKeys& keys) const {
    std::array<std::vector<std::string>, 3> texts;
    double log_volume = 0;
    for (const std::vector<double>& axis : window_of(keys.window)) {
      texts[0].push_back(fmt::format("{}", axis[0]));
      texts[1].push_back(fmt::format("{}", axis[1]));
      texts[2].push_back(fmt::format("uniform({}, {})", axis[0], axis[1]));
      log_volume += std::log(axis[1] - axis[0]);
    }
    Syntax density = parse(fmt::format("density(0, [{}], [{}])", join(texts[0]), join(texts[1])));
    density.args[0] = syntax_of(keys.intensity, scope_);
    density.text = density.args[0].text;
    std::optional<double> log_bound = log_bound_of(keys.bound, {}, scope_);
    if (log_bound) *log_bound += log_volume;
    return within(keys.intensity.place, [&] {
      FoundEnvelope found =
          find_envelope(make_distribution(density, scope_, planner_),
                        parse(fmt::format("product({})", join(texts[2]))), scope_, planner_);
      found.target.text = fmt::format("{} on {}", density.text, box_text(found.target.support));
      if (!found.bound.exists())
        throw invalid(found.bound.message,
                      "thinning needs an intensity that is bounded on its window");
      if (log_bound && found.bound.refutes(*log_bound)) {
        throw invalid(fmt::format("the bound is too small: the intensity reaches {} at {}",
                                  from_log(found.bound.supremum.seen - log_volume, 10),
                                  point_text(found.bound.supremum.at)),
                      "raise the bound, or leave it out");
      }
      return std::make_shared<Thinning>(Envelope(std::move(found), planner_, log_bound));
    });
  }

  SchemePtr operator()(const MetropolisKeys& keys) const {
    FoundEnvelope found = envelope_of(keys.target, keys.proposal, scope_, planner_);
    return within(keys.proposal.place,
                  [&] { return std::make_shared<Metropolis>(std::move(found), planner_); });
  }

 private:
  [[nodiscard]] std::unique_ptr<Schedule> schedule_of(const GeneralizedKeys& keys) const {
    const Distribution target = distribution_of(keys.target, scope_, planner_);
    std::vector<Envelope> cycle;
    for (const Formula& entry : keys.schedule) {
      const Syntax proposal = syntax_of(entry, scope_);
      if (!mentions_name(proposal, "i")) {
        cycle.push_back(within(entry.place, [&] {
          return Envelope(find_envelope(target, proposal, scope_, planner_), planner_);
        }));
        continue;
      }
      if (keys.schedule.size() > 1)
        throw bad_input("i stands in a list of proposals",
                        "give either a list without i, or one proposal with it")
            .at(entry.place);
      return within(entry.place,
                    [&] { return std::make_unique<Schedule>(target, proposal, scope_, planner_); });
    }
    return std::make_unique<Schedule>(cycle);
  }

  [[nodiscard]] Matrix matrix_of(const NumberRows& given) const {
    Matrix matrix;
    for (const std::vector<Formula>& row : given.rows) {
      matrix.emplace_back();
      for (const Formula& entry : row) matrix.back().push_back(number_of(entry, scope_));
    }
    return matrix;
  }

  [[nodiscard]] Matrix window_of(const NumberRows& given) const {
    Matrix axes = matrix_of(given);
    if (axes.size() == 2 && axes[0].size() == 1 && axes[1].size() == 1)
      axes = {{axes[0][0], axes[1][0]}};
    for (const std::vector<double>& axis : axes) {
      if (axis.size() == 2 && axis[0] < axis[1]) continue;
      throw bad_input("an axis of the window is not a pair of a lower and a higher limit",
                      "write [0, 10], or [[0, 1], [0, 2]] with one pair for each axis")
          .at(given.place);
    }
    return axes;
  }

  [[nodiscard]] ChainPtr chain_of(const CftpKeys& keys) const {
    const Planner::Step step(planner_, "the chain");
    if (const Formula* named = std::get_if<Formula>(&keys.chain)) {
      const Syntax syntax = syntax_of(*named, scope_);
      return within(named->place, [&] { return make_chain(syntax, scope_, planner_); });
    }
    const auto& rows = std::get<NumberRows>(keys.chain);
    Matrix matrix = matrix_of(rows);
    return within(rows.place, [&] { return matrix_chain(std::move(matrix)); });
  }

  [[nodiscard]] uint64_t count_of(const Formula& formula, const std::string& name, uint64_t least,
                                  uint64_t most) const {
    const double count = number_of(formula, scope_);
    return within(formula.place, [&] { return checked_count(count, name, least, most); });
  }

  [[nodiscard]] std::vector<uint64_t> steps_of(const CftpKeys& keys) const {
    std::vector<uint64_t> steps;
    for (const Formula& entry : keys.steps)
      steps.push_back(count_of(entry, "steps", 1, 1'000'000'000));
    return steps;
  }

  const std::string& place_;
  const Scope& scope_;
  Planner& planner_;
  Call& call_;
};

}  // namespace

SchemePtr plan_scheme(const Experiment& experiment, const Scope& scope, Planner& planner,
                      Call& call) {
  return std::visit(SchemePlanner(experiment.place, scope, planner, call), experiment.scheme);
}

}  // namespace salvage
