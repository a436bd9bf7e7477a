#include "core/envelope/built_in_space.hpp"

#include "core/base/log_total.hpp"
#include "core/fit/clues.hpp"
#include "core/fit/outline.hpp"
#include "core/fit/search.hpp"
#include "core/sampler/pilot.hpp"
#include "core/tiles/boxes.hpp"
#include "core/tiles/concavity.hpp"
#include "core/tiles/planes.hpp"

namespace salvage {
namespace {

// Boxes are tried in up to so many dimensions, for so many operations: more where they are sure to
// close in, and a first few to see whether they do.
constexpr size_t most_for_boxes = 3;
constexpr double work_if_bounded = 4e7, work_if_unbounded = 1.2e7;

// With this acceptance rate nothing else is tried. Down to the next a proof is worth any loss, and
// below that it is worth a factor of ten.
constexpr double good_rate = 0.45, fair_rate = 0.02, price_of_a_search = 10;

// A proof that holds only as far as doubles go is worth less.
constexpr double price_of_a_search_far_out = 1.5;

// A proved envelope with less is of no use.
constexpr double least_rate = 1e-4;

constexpr size_t pilot_draws = 4096;

struct Built {
  bool is_searched = false;
  Tiling tiling{};
  FittedMixture fitted{};

  void fields(Fields& field) {
    field("searched", is_searched, true);
    if (is_searched) return fitted.fields(field);
    tiling.fields(field);
  }
};

class Builder {
 public:
  Builder(const Distribution& target, const std::vector<Location>& starts, Planner& planner)
      : target_(target),
        log_density_(Ranges(target.support).simplify(target.density.expr())),
        quarry_{surface_of(target.density.expr(), target.dimension(), planner), target.support,
                target.coordinates(), starts, true},
        planner_(planner) {}

  Built run() {
    const Box& support = target_.support;
    const bool has_integers =
        std::any_of(support.begin(), support.end(), [](const Axis& axis) { return axis.integer; });
    const bool is_bounded = std::ranges::all_of(support, &Axis::is_bounded);
    const bool is_flat = target_.density.sum.terms().empty();
    if (!has_integers && !is_flat) try_planes();
    if (rate_ < good_rate &&
        (support.size() <= most_for_boxes || has_integers || (is_flat && is_bounded)))
      offer(boxes_above(log_density_, support,
                        is_bounded || has_integers ? work_if_bounded : work_if_unbounded,
                        planner_));
    const bool is_owed_a_proof = is_bounded || has_integers || (proved_ && !proved_->is_level());
    if (proved_ && rate_ >= (has_integers ? least_rate : is_owed_a_proof ? fair_rate : good_rate))
      return proved(is_bounded || has_integers);
    if (has_integers) {
      throw invalid(
          "no envelope can be built: on the integers that takes interval arithmetic, which could "
          "not bound this target closely",
          "narrow its limits, sum out a variable, or give a proposal");
    }
    try {
      if (quarry_.landmarks.empty()) add_clues(quarry_, log_density_, planner_);
      FittedMixture fitted = search_for_envelope(quarry_, planner_);
      const double price = is_owed_a_proof ? price_of_a_search : price_of_a_search_far_out;
      if (!proved_ || fitted.log_bound + std::log(price) < proved_->log_mass())
        return {true, {}, std::move(fitted)};
    } catch (const Error&) {
      if (rate_ < least_rate) throw;
    }
    return proved(is_bounded);
  }

 private:
  // Boxes end where doubles do, so a low plateau escapes them.
  Built proved(bool covers_all) {
    if (!covers_all && proved_->is_level()) {
      Quarry from_a_draw = quarry_;
      from_a_draw.starts = {highest_drawn_};
      check_is_proper(from_a_draw);
    }
    return {false, std::move(*proved_)};
  }

  void try_planes() {
    const Expr formula = Ranges(target_.support).simplify(target_.density.sum.expr());
    if (!is_concave(formula, target_.support)) return;
    if (!Ranges(target_.support).simplify(target_.density.guard).is(1))
      add_clues(quarry_, log_density_, planner_);
    const Outline outline = outline_of(quarry_);
    if (!std::isfinite(outline.bulk.log_volume() + outline.log_integral)) return;
    proved_ = planes_above(formula, target_.support, outline.bulk, outline.log_integral, planner_);
    if (proved_) rate_ = std::exp(outline.log_integral - proved_->log_mass());
  }

  void offer(std::optional<Tiling> tiling) {
    if (!tiling || (proved_ && proved_->log_mass() <= tiling->log_mass())) return;
    proved_ = std::move(tiling);
    Points points;
    std::vector<double> log_proposal;
    for (const Location& drawn :
         pilot_points(*proved_->sampler(target_.support, planner_), pilot_draws)) {
      append(points, std::span(drawn).first(target_.dimension()));
      log_proposal.push_back(drawn.back());
    }
    std::vector<double> ratios = quarry_.log_density.at(points);
    highest_drawn_ = location_of(point_of(points, index_of_highest(ratios), target_.dimension()));
    ratios = shifted(ratios, log_proposal, -1);
    std::erase_if(ratios, [](double x) { return std::isnan(x); });
    rate_ = std::exp(log_total_of(ratios) - proved_->log_mass()) / pilot_draws;
  }

  const Distribution& target_;
  Expr log_density_;
  Quarry quarry_;
  Planner& planner_;
  std::optional<Tiling> proved_;
  Location highest_drawn_;  // from it
  double rate_ = 0;         // its acceptance rate, roughly
};

}  // namespace

FoundEnvelope built_in_space(const Distribution& given, const std::vector<Location>& starts,
                             Planner& planner) {
  Distribution target = carefully(given);
  if (target.dimension() > max_built_dimension) {
    throw bad_input(fmt::format("a proposal is needed: an envelope is built in up to {} dimensions",
                                max_built_dimension),
                    "give one, such as mvt(4, [...], [[...], ...]) around the mode");
  }
  Digest problem = target.identity;
  for (const Location& start : starts) {
    for (const double x : start) problem.add(x);
  }
  try {
    Built built = planner.find({"space_envelope", "an envelope"}, problem,
                               [&] { return Builder(target, starts, planner).run(); });
    Fields::require((built.is_searched ? built.fitted.frame : built.tiling.frame).dimension() ==
                        target.dimension(),
                    "frame");
    if (!built.is_searched) {
      const Bound bound = bound_of(built.tiling, target.support);
      return {target, tiled_proposal(std::move(built.tiling), target.support), {}, bound};
    }
    for (std::string& warning : built.fitted.warnings(target.support))
      target.warnings.push_back(std::move(warning));
    return {target, fitted_proposal(built.fitted), {}, bound_of(built.fitted)};
  } catch (const Error& error) {
    if (error.fault() != Fault::invalid) throw;
    return {.target = target,
            .bound = {Bound::Status::unbounded, error.cause()},
            .remedy = error.remedy()};
  }
}

}  // namespace salvage
