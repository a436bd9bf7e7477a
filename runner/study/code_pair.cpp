#include "runner/study/code_pair.hpp"

#include "core/base/text.hpp"
#include "core/scheme/gathered_points.hpp"
#include "runner/study/code_target.hpp"
#include "runner/study/problem.hpp"

namespace salvage {
namespace {

// Draws from the proposal: for a search, and to see where it ends.
constexpr size_t draws_for_a_search = 4 * largest_code_batch, draws_for_a_glance = 256;

Points pilot_draws(const PointSource& source, size_t count) {
  const size_t dimension = source.support.size();
  const size_t at_once = std::min(count, largest_code_batch);
  const Columns columns(dimension + 2, at_once);
  Points points;
  for (size_t first = 0; first < count; first += at_once) {
    source.draw({.proposal = first, .count = at_once}, columns.data(), columns[dimension],
                columns[dimension + 1]);
    for (size_t j = 0; j < at_once; ++j) {
      for (size_t i = 0; i < dimension; ++i) points.push_back(columns[i][j]);
    }
  }
  return points;
}

bool covers(const Box& support, const Box& limits) {
  return std::equal(
      support.begin(), support.end(), limits.begin(),
      [](const Axis& a, const Axis& b) { return a.lower <= b.lower && a.upper >= b.upper; });
}

}  // namespace

CodePair::CodePair(const Problem& problem, std::optional<double> log_bound, const Scope& scope,
                   Planner& planner, Call& call)
    : proposal_(problem.code_proposal) {
  if (problem.proposal && proposal_)
    throw bad_input("a proposal is given both as a formula and as code", "keep one");
  if (const Formula* formula = std::get_if<Formula>(&problem.target)) {
    take_formula(*formula, scope, planner);
  } else {
    target = std::get<BatchTarget>(problem.target);
  }
  if (!problem.proposal && !proposal_) {
    fit(problem, log_bound, planner, call);
    return;
  }
  take_proposal(problem, scope, planner, call);
  if (!variables_.empty()) source_->variables = variables_;
  compare(problem, log_bound, planner, call);
}

void CodePair::fit(const Problem& problem, std::optional<double> log_bound, Planner& planner,
                   Call& call) {
  limits_ = limits_of(target, problem.starts);
  fitted_ = fitted_to(target, problem.starts, planner, call);
  if (log_bound && *log_bound < fitted_->log_bound - FittedMixture::margin)
    throw bad_input("a bound is given that is too small for the proposal that was fitted",
                    "give the proposal that it is for, or leave both out");
  source_.emplace(*fitted_, planner);
  bound = searched_bound(log_bound.value_or(fitted_->log_bound), fitted_->peak);
  log_mean_ratio = fitted_->log_integral;
  is_searched = true;
}

// Beside a proposal that is code, a formula too can only be evaluated.
void CodePair::take_formula(const Formula& formula, const Scope& scope, Planner& planner) {
  const Distribution own =
      carefully(distribution_of(formula, scope, planner, MassWanted::if_cheap));
  const auto evaluate = [program = Program({own.density.expr()})](const Batch& points,
                                                                  std::span<double> values) {
    const Points logs = mapped(program, 1, {points.coordinates.begin(), points.coordinates.end()},
                               points.dimension);
    std::copy(logs.begin(), logs.end(), values.begin());
  };
  target = {.log_density = {evaluate}, .dimension = own.dimension()};
  if (std::isfinite(own.log_mass)) target.log_integral = own.log_mass;
  for (const Axis& axis : own.support) {
    if (axis.integer)
      throw bad_input("the target is on the integers, and a proposal that is code is continuous",
                      "write the proposal as a formula, or leave it out");
    target.lower.push_back(axis.lower);
    target.upper.push_back(axis.upper);
  }
  target_text = own.text;
  variables_ = own.variables;
}

void CodePair::take_proposal(const Problem& problem, const Scope& scope, Planner& planner,
                             Call& call) {
  if (const std::optional<Formula>& formula = problem.proposal) {
    const Distribution named = distribution_of(*formula, scope, planner);
    within(formula->place, [&] { source_.emplace(normalised(named), planner); });
    return;
  }
  within(call.spell("proposal"), [&] {
    const BatchTarget& density = proposal_->density;
    const double log_mass = density.log_integral.value_or(unknown);
    const Box support = limits_of(density, {});
    if (!proposal_->quantile) {
      source_.emplace(fitted_to(density, {}, planner, call), support, log_mass, planner);
      return;
    }
    if (support.size() > 1)
      throw bad_input("a quantile function serves in one dimension only", "leave it out");
    source_.emplace(support, log_mass);
  });
}

void CodePair::compare(const Problem& problem, std::optional<double> log_bound, Planner& planner,
                       Call& call) {
  const size_t dimension = source_->support.size();
  limits_ = limits_of(target, {}, dimension);
  check_starts(problem.starts, limits_, call);
  bound.supremum.upper = log_bound.value_or(unknown);
  if (log_bound && covers(source_->support, limits_)) return;
  const Planner::Step step(planner, "the bound");
  const PointSource source = connected_source(call, Call::Sharing::by_engine);
  const KnownPair pair{
      surface_of(target, limits_, call),
      {dimension, 0, [&](const Points& points) { return source.log_densities(points); }},
      limits_,
      source.support,
      pilot_draws(source, log_bound ? draws_for_a_glance : draws_for_a_search),
      problem.starts};
  if (log_bound) {
    bound = find_uncovered(pair).value_or(bound);
    return;
  }
  SearchedRatio found = search_for_bound(pair);
  bound = std::move(found.bound);
  log_mean_ratio = found.log_mean;
  is_searched = true;
}

Error CodePair::refusal() const {
  return invalid(bound.message, bound.status == Bound::Status::support_mismatch
                                    ? "widen the proposal, give the target limits with lower= and "
                                      "upper=, or leave the proposal out"
                                    : "give a proposal that is heavier there, or leave it out");
}

PointSource CodePair::connected_source(Call& call, Call::Sharing sharing) const {
  PointSource source = *source_;
  if (proposal_) source.log_density = call.adopt(proposal_->density.log_density, sharing);
  if (proposal_ && proposal_->quantile) source.quantile = call.adopt(*proposal_->quantile, sharing);
  return source;
}

SchemePtr CodePair::scheme(double log_bound, Call& call, Call::Sharing sharing) const {
  auto made = std::make_shared<BatchAcceptReject>(connected_source(call, sharing), log_bound,
                                                  target.log_integral);
  made->description =
      fmt::format("{} from {}, M = {}", target_text, source_->text, from_log(log_bound));
  made->log_target = call.adopt(target.log_density, sharing);
  made->keep_within(fitted_ ? fitted_->kept : limits_, fitted_ ? fitted_->bulk : Box{});
  if (!is_searched) return made;
  made->has_searched_bound = true;
  made->notice = fitted_ ? join(fitted_->warnings(limits_), "; ") : searched_bound_warning;
  made->proposals_per_unit = std::max(std::exp(log_bound - log_mean_ratio), 1.0);
  return made;
}

}  // namespace salvage
