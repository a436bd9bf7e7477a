#include "core/envelope/suggestion.hpp"

#include "core/base/text.hpp"
#include "core/envelope/bulk.hpp"
#include "core/envelope/envelope.hpp"
#include "core/family/catalogue.hpp"
#include "core/fit/search.hpp"

namespace salvage {
namespace {

// A suggestion must give a million draws in a minute or so. Its search gets this share of the
// effort.
constexpr double least_acceptance = 1e-4, effort = 0.2;

// Whether a run with this proposal would finish.
bool would_work(const Distribution& target, const std::string& text, Planner& planner) {
  try {
    const Distribution named = normalised(make_distribution(parse(text), {}, planner));
    const Bound bound = find_bound(target, named, planner, effort);
    if (!bound.exists() || bound.supremum.doubt != Doubt::none) return false;
    const Envelope envelope({target, named_proposal(named), {}, bound}, planner);
    return envelope.unmeasured.empty() && envelope.rough_acceptance >= least_acceptance;
  } catch (const Error&) {
    return false;  // it does not fit this target's space
  }
}

// From the likeliest to work well to the most forgiving.
std::vector<std::string> candidates(const Axis& axis, const Bulk& bulk) {
  const bool is_finite = axis.is_bounded();
  if (axis.integer) {
    if (is_finite) return {fmt::format("discrete_uniform({}, {})", axis.lower, axis.upper)};
    return {
        fmt::format("geometric({:.2g})", 1 / (2 + std::abs(bulk.centre) + 3 * bulk.spread)),
        fmt::format("mass(1/(1 + (x - {:.0f})^2/{:.2g}))", bulk.centre, 1 + square(bulk.spread))};
  }
  const int digits =
      2 + static_cast<int>(std::clamp(std::log10(std::abs(bulk.centre) / bulk.spread), 0.0, 15.0));
  const double centre = std::abs(bulk.centre) < 0.05 * bulk.spread ? 0 : bulk.centre;
  const std::string place = fmt::format("{:.{}g}, {:.2g}", centre, digits, bulk.spread);
  std::vector<std::string> texts{fmt::format("cauchy({})", place),
                                 fmt::format("student_t(0.2, {})", place)};
  if (is_finite)
    texts.insert(texts.begin(), fmt::format("uniform({}, {})", axis.lower, axis.upper));
  for (const double shape : {0.5, 0.1, 0.01}) {
    if (axis.lower >= 0 && axis.upper <= 1) texts.push_back(fmt::format("beta({0}, {0})", shape));
    if (axis.lower == 0)
      texts.push_back(fmt::format("weibull({}, {:.2g})", shape, bulk.spread + bulk.centre));
  }
  return texts;
}

}  // namespace

std::string suggest_proposal(const Distribution& target, Planner& planner, bool may_be_left_out) {
  const Planner::Step step(planner, "a proposal that would work");
  const Bulk bulk = bulk_of(target, 0, planner);
  std::vector<std::string> texts = candidates(target.support[0], bulk);
  if (target.dimension() > 1) {
    std::vector<std::string> factors;
    std::vector<std::string> rows;
    const std::vector<std::string> zeros(target.dimension(), "0");
    for (size_t i = 0; i < target.dimension(); ++i) {
      factors.push_back(candidates(target.support[i], bulk_of(target, i, planner))[0]);
      std::vector<std::string> row = zeros;
      row[i][0] = '1';
      rows.push_back(fmt::format("[{}]", join(row)));
    }
    texts = {fmt::format("product({})", join(factors)),
             fmt::format("mvt(0.5, [{}], [{}])", join(zeros), join(rows))};
  }
  const std::string automatic = "leave the proposal out, and an envelope is built";
  const bool can_be_built =
      may_be_left_out &&
      (bulk.is_measured || (target.dimension() > 1 && target.dimension() <= max_built_dimension));
  for (const std::string& text : texts) {
    if (would_work(target, text, planner))
      return fmt::format("{} would work{}", text, can_be_built ? "; or " + automatic : "");
  }
  return can_be_built ? automatic
                      : "choose a proposal that covers the target's support, with tails as "
                        "heavy and poles as strong";
}

}  // namespace salvage
