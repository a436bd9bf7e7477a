#include "core/envelope/unknowns.hpp"

#include "core/family/arguments.hpp"
#include "core/family/catalogue.hpp"

namespace salvage {
namespace {

bool is_distribution(const Syntax& parent, const Arguments& arguments, const Syntax& arg) {
  const std::string_view family = family_of(parent).name;
  return family == "product" ||
         (family == "truncated" && arguments.name_of(arg) == "distribution") ||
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
    if (is_distribution(distribution, arguments, arg)) {
      gather(arg, scope, planner, found);
    } else if (arg.kind == Syntax::Kind::list && !arg.args.empty() &&
               arg.args[0].kind == Syntax::Kind::list) {
      gather_in_matrix(arg.args, found);
    } else {
      gather_in(arg, arguments.name_of(arg), found);
    }
  }
}

}  // namespace

std::vector<Unknown> unknowns_in(Syntax& distribution, const Scope& scope, Planner& planner) {
  std::vector<Unknown> found;
  gather(distribution, scope, planner, found);
  return found;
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

}  // namespace salvage
