#include "core/envelope/tuning.hpp"

#include "core/base/text.hpp"
#include "core/envelope/bound.hpp"
#include "core/envelope/bulk.hpp"
#include "core/envelope/unknowns.hpp"
#include "core/family/catalogue.hpp"
#include "core/search/simplex.hpp"

namespace salvage {
namespace {

using Point = std::vector<double>;

constexpr size_t max_unknowns = 8;

// The operations of one tuning, which are five seconds or so. The best values so far then stand.
constexpr uint64_t tuning_budget = 300'000'000;

// Each trial gets this share of the effort of a search for a bound.
constexpr double trial_effort = 0.02;

// Where no single ? gives a bound, so many combinations are tried; then so many steps for each ?.
constexpr int random_trials = 400;
constexpr size_t simplex_steps = 300;

class Tuner {
 public:
  Tuner(const Distribution& target, const Syntax& proposal, const Scope& scope, Planner& planner,
        std::vector<Unknown> unknowns)
      : target_(target),
        proposal_(proposal),
        scope_(scope),
        planner_(planner),
        unknowns_(std::move(unknowns)) {}

  // Leaves the best values in the syntax.
  void search() {
    Point steps;
    for (const Unknown& unknown : unknowns_) {
      best_.at.push_back(unknown.trials[0]);
      steps.push_back(unknown.step);
    }
    consider(best_.at);
    scan_each();
    // No bound along any one line: try the trial values in random combinations.
    Stream stream(0, 0);
    for (int trial = 0; trial < random_trials && best_.value == infinity && unknowns_.size() > 1;
         ++trial) {
      Point point;
      for (const Unknown& unknown : unknowns_)
        point.push_back(unknown.trials[stream() % unknown.trials.size()]);
      consider(point);
    }
    if (best_.value < infinity) {
      best_ = local_minimum([&](const Point& point) { return log_bound_at(point); }, best_.at,
                            steps, simplex_steps * unknowns_.size());
    }
    place(best_.at);
    shorten();
  }

 private:
  void place(const Point& point) const {
    for (size_t k = 0; k < point.size(); ++k) {
      unknowns_[k].set(unknowns_[k].value(point[k]));
    }
  }

  // A value that the family refuses is one more without a bound.
  [[nodiscard]] double log_bound() const {
    if (planner_.spent() > deadline_) return infinity;
    try {
      return find_bound(target_, normalised(make_distribution(proposal_, scope_, planner_)),
                        planner_, trial_effort)
          .log_bound();
    } catch (const Error&) {
      return infinity;
    }
  }

  [[nodiscard]] double log_bound_at(const Point& point) const {
    place(point);
    return log_bound();
  }

  void consider(const Point& point) {
    if (const double value = log_bound_at(point); value < best_.value) best_ = {point, value};
  }

  void scan_each() {
    for (size_t k = 0; k < unknowns_.size(); ++k) {
      Point point = best_.at;
      for (const double t : unknowns_[k].trials) {
        point[k] = t;
        consider(point);
      }
    }
  }

  // Drops the digits that gain nothing.
  void shorten() const {
    for (const Unknown& unknown : unknowns_) {
      const double found = unknown.node->number;
      for (const int digits : {0, 3, 5, 7, 10, 17}) {
        const double rounded = digits == 0 ? 0 : rounded_to(found, digits);
        const double scale =
            unknown.kind == Unknown::Kind::location ? unknown.step : std::abs(found);
        unknown.set(rounded);
        if (digits == 17 ||
            (std::abs(rounded - found) <= 1e-4 * scale && log_bound() <= best_.value + 1e-9))
          break;
      }
    }
  }

  const Distribution& target_;
  const Syntax& proposal_;
  const Scope& scope_;
  Planner& planner_;
  std::vector<Unknown> unknowns_;
  Minimum best_{{}, infinity};
  uint64_t deadline_ = planner_.spent() + tuning_budget;
};

struct TunedValues {
  std::vector<double> values;
  void fields(Fields& field) { field("values", values); }
};

TunedValues best_values(const Distribution& target, const Syntax& proposal, const Scope& scope,
                        Planner& planner, std::vector<Unknown> unknowns) {
  // In several dimensions the k-th ? of one name is taken to be for the k-th axis.
  std::map<std::string, size_t> seen;
  const Bulk first = bulk_of(target, 0, planner);
  for (Unknown& unknown : unknowns) {
    const size_t axis = seen[unknown.name]++ % target.dimension();
    choose_trials(unknown, target.support[axis],
                  axis == 0 ? first : bulk_of(target, axis, planner));
  }
  Tuner(target, proposal, scope, planner, unknowns).search();
  TunedValues best;
  for (const Unknown& unknown : unknowns) best.values.push_back(unknown.node->number);
  return best;
}

}  // namespace

Syntax tune(const Distribution& target, Syntax proposal, const Scope& scope, Planner& planner,
            NamedValues& tuned) {
  const std::vector<Unknown> unknowns = unknowns_in(proposal, scope, planner);
  if (unknowns.empty()) return proposal;
  if (unknowns.size() > max_unknowns) {
    throw bad_input(
        fmt::format("the proposal has {} ?, and the limit is {}", unknowns.size(), max_unknowns),
        "give numbers for some of them");
  }
  const TunedValues best = planner.find(
      {"tuned", "the best values of ?"}, digest_of(proposal, scope).add(target.identity),
      [&] { return best_values(target, proposal, scope, planner, unknowns); });
  Fields::require(best.values.size() == unknowns.size(), "values");
  std::map<std::string, size_t> seen;
  for (size_t k = 0; k < unknowns.size(); ++k) {
    const std::string& name = unknowns[k].name;
    unknowns[k].set(best.values[k]);
    tuned.emplace_back(seen[name]++ == 0 ? name : fmt::format("{}_{}", name, seen[name]),
                       best.values[k]);
  }
  return proposal;
}

}  // namespace salvage
