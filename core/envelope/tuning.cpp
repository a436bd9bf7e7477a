#include "core/envelope/tuning.hpp"

#include "core/envelope/bound.hpp"
#include "core/envelope/suggestion.hpp"
#include "core/family/arguments.hpp"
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

// One ?, and the free coordinate t in which it is searched.
struct Unknown {
  enum class Kind { location, positive, probability };
  Syntax* node;
  std::string name;
  Kind kind = Kind::positive;
  bool whole = false;
  double step = 0.5;
  Point trials{};            // values of t, the first guess first
  Syntax* mirror = nullptr;  // its twin across the diagonal of a matrix

  void set(double number) const {
    for (Syntax* place : {node, mirror != nullptr ? mirror : node})
      *place = {.number = number, .keyword = place->keyword};
  }

  [[nodiscard]] double value(double t) const {
    const double x = kind == Kind::location   ? t
                     : kind == Kind::positive ? std::exp(t)
                                              : 1 / (1 + std::exp(-t));
    return whole ? std::round(x) : x;
  }
};

bool is_distribution(const Syntax& parent, const Syntax& arg) {
  const std::string_view family = family_of(parent).name;
  return family == "product" || (family == "truncated" && &arg == parent.args.data()) ||
         (family == "mixture" && (&arg - parent.args.data()) % 2 == 1);
}

void gather_in(Syntax& syntax, const std::string& name, std::vector<Unknown>& found) {
  if (syntax.kind == Syntax::Kind::unknown) found.push_back({&syntax, name});
  for (Syntax& arg : syntax.args) gather_in(arg, name, found);
}

// The two ? of a covariance are one unknown.
void gather_in_matrix(std::vector<Syntax>& rows, std::vector<Unknown>& found) {
  for (size_t i = 0; i < rows.size(); ++i) {
    for (size_t j = i; j < rows[i].args.size(); ++j) {
      const size_t before = found.size();
      gather_in(rows[i].args[j], i == j ? "variance" : "covariance", found);
      if (i != j && found.size() == before + 1 && j < rows.size() && i < rows[j].args.size()) {
        std::vector<Unknown> twins;
        gather_in(rows[j].args[i], "", twins);
        if (twins.size() == 1) found.back().mirror = twins[0].node;
      }
    }
  }
}

void gather(Syntax& distribution, const Scope& scope, Planner& planner,
            std::vector<Unknown>& found) {
  const Family& family = family_of(distribution);
  const Arguments arguments(family.name, family.parameters, distribution, scope, planner);
  for (Syntax& arg : distribution.args) {
    if (is_distribution(distribution, arg)) {
      gather(arg, scope, planner, found);
    } else if (arg.kind == Syntax::Kind::list && !arg.args.empty() &&
               arg.args[0].kind == Syntax::Kind::list) {
      gather_in_matrix(arg.args, found);
    } else {
      gather_in(arg, arguments.name_of(arg), found);
    }
  }
}

void choose_trials(Unknown& unknown, const Axis& support, const Bulk& bulk) {
  const std::string& name = unknown.name;
  const double size = std::abs(bulk.centre) + bulk.spread;
  const bool is_edge = name == "lower" || name == "upper" || name == "start";
  unknown.whole = name == "trials" || (is_edge && support.integer);
  if (name == "covariance") {
    unknown.kind = Unknown::Kind::location;
    unknown.step = square(bulk.spread) / 2;
    unknown.trials = {0};
    return;
  }
  if (is_edge || name == "loc" || name == "meanlog" || (name == "mean" && !support.integer)) {
    const Bulk own = name == "meanlog" ? Bulk{std::log(size)} : bulk;
    const double edge = name == "upper" ? support.upper : support.lower;
    unknown.kind = Unknown::Kind::location;
    unknown.step = unknown.whole ? 1 : own.spread / 2;
    unknown.trials = {is_edge && std::isfinite(edge) ? edge : own.centre, 0};
    if (std::isfinite(edge)) unknown.trials.push_back(edge);
    for (const double distance : {0.5, 1.0, 2.0, 4.0, 16.0, 256.0}) {
      unknown.trials.insert(unknown.trials.end(), {own.centre - distance * own.spread,
                                                   own.centre + distance * own.spread});
    }
    return;
  }
  if (name == "p") unknown.kind = Unknown::Kind::probability;
  const double guess = name == "sd" || name == "scale"      ? 2 * bulk.spread
                       : name == "variance"                 ? square(2 * bulk.spread)
                       : name == "rate" || name == "p"      ? 0.5 / size
                       : name == "mean" || name == "trials" ? 2 * size
                                                            : 1;
  unknown.trials = {std::log(guess), 0};
  for (const double distance : {0.4, 0.8, 1.4, 2.0, 3.0, 4.5, 7.0, 10.0, 15.0}) {
    unknown.trials.insert(unknown.trials.end(),
                          {std::log(guess) - distance, std::log(guess) + distance});
  }
}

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
        const double rounded =
            digits == 0 ? 0 : std::strtod(fmt::format("{:.{}g}", found, digits).c_str(), nullptr);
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
  std::vector<Unknown> unknowns;
  gather(proposal, scope, planner, unknowns);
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
