#include "core/steps/piecewise.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/integral/quadrature.hpp"
#include "core/sampler/alias_table.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

using Step = Piecewise::Step;

constexpr double finest = 0x1p-900;

Error cannot_build(const std::string& reason) {
  return invalid("no envelope can be built: " + reason,
                 "give a proposal that behaves as the target does there");
}

class StepSampler final : public PointSampler {
 public:
  explicit StepSampler(const Piecewise& envelope) : table_(masses_of(envelope)) {
    const bool integer = envelope.steps[0].cell.integer;
    reach = {{envelope.steps.front().cell.lower, envelope.steps.back().cell.upper, integer},
             {infinity, 0}};
    work_each = work::step_draw;
    for (const Step& step : envelope.steps) {
      const double inverse = std::exp(envelope.log_mass - step.log_height);
      entries_.push_back({step.cell.lower, step.cell.upper,
                          step.cell.upper - step.cell.lower + (integer ? 1 : 0), inverse});
      reach[1] = {std::min(reach[1].lower, inverse), std::max(reach[1].upper, inverse)};
    }
  }

  void draw(const Positions& at, uint32_t /*first_block*/, const double* u,
            double* const* out) const override {
    double* const x = out[0];
    double* const inverse = out[1];
    const bool integer = reach[0].integer;
    for (size_t j = 0; j < rows_for(at.count) * lane_count; ++j) {
      const auto [index, rest] = table_.pick(u[j]);
      const Entry& entry = entries_[index];
      const double offset = rest * entry.width;
      x[j] = std::min(entry.lower + (integer ? real(static_cast<std::int64_t>(offset)) : offset),
                      entry.upper);
      inverse[j] = entry.inverse_density;
    }
  }

 private:
  static std::vector<double> masses_of(const Piecewise& envelope) {
    std::vector<double> masses;
    for (const Step& step : envelope.steps)
      masses.push_back(std::exp(step.log_mass - envelope.log_mass));
    return masses;
  }

  struct Entry {
    double lower, upper, width, inverse_density;
  };
  AliasTable table_;
  std::vector<Entry> entries_;
};

double log_total(const std::vector<Step>& steps) {
  Integral total;
  for (const Step& step : steps) {
    if (step.log_mass == infinity) return infinity;
    total.add({.log_scale = step.log_mass, .size = 1});
  }
  return total.log_size();
}

// The stretches of the support that steps can cover. The last sliver beside a pole is too narrow
// for doubles to tell its points apart: it becomes a step of no width that holds the sliver's mass.
std::vector<Axis> coverable(const Axis& support, LineIntegrator& line, const Integral& whole,
                            std::vector<Step>& slivers) {
  const auto share_of = [&](const Integral& part) {
    return std::exp(part.log_size() - whole.log_size());
  };
  Axis rest = support;
  for (const double side : {-1.0, 1.0}) {
    double& end = side < 0 ? rest.lower : rest.upper;
    if (std::isfinite(end)) continue;
    const double offset = side * line.tail_start(anchor_of(support), side, support.integer);
    end = anchor_of(support) + offset;
    if (const double share = share_of(line.power_law_rest(anchor_of(support), offset, true));
        !(share < 1e-12)) {
      throw cannot_build(fmt::format(
          "the tail is so heavy that {:.2g} of the mass lies beyond {:.2g}", share, end));
    }
  }
  std::vector<Axis> stretches;
  for (const double pole : whole.poles) {
    double gap = pole == 0 ? finest : std::ldexp(1.0, std::ilogb(pole) - 46);
    if (pole == 0 &&
        !(line.log_size().range(std::array{rest.upper > 0 ? gap : -gap}).width() < 1e-6))
      gap = near_limit;
    for (const double offset : {-gap, gap}) {
      if (!rest.range().holds(pole + offset)) continue;
      const Integral sliver = line.power_law_rest(pole, offset, false);
      if (sliver.diverges_at || !(share_of(sliver) < (pole == 0 ? 1e-7 : 1e-2))) {
        throw cannot_build(fmt::format(
            "the pole at x = {:.6g} is so strong that {:.2g} of the mass lies within {:.2g} of it",
            pole, share_of(sliver), gap));
      }
      slivers.push_back({{pole + offset, pole + offset},
                         line.log_size().range(std::array{pole + offset}).hi + 1e-12,
                         sliver.log_size()});
    }
    if (pole - gap > rest.lower) stretches.push_back({rest.lower, pole - gap});
    rest.lower = pole + gap;
  }
  if (rest.lower <= rest.upper) stretches.push_back(rest);
  return stretches;
}

struct Draft {
  Step step;
  double log_waste;  // of the mass between the step and the least that the density may be
  bool operator<(const Draft& other) const { return log_waste < other.log_waste; }
};

Draft draft_of(Tape& log_density, const Axis& cell) {
  const Tape::Survey survey = log_density.survey({cell});
  const double rounding =
      std::isfinite(survey.at_point.width()) ? std::min(survey.at_point.width(), 1e-6) : 0;
  const double log_height = survey.range.hi + rounding;
  const double log_mass = log_height + std::log(cell.upper - cell.lower + (cell.integer ? 1 : 0));
  const bool is_final = is_atom(cell, finest) || log_mass == -infinity;
  return {{cell, log_height, log_mass},
          is_final ? -infinity : log_mass + std::log(-std::expm1(-survey.range.width()))};
}

}  // namespace

Piecewise Piecewise::above(const Distribution& target, Planner& planner) {
  Piecewise built;
  auto& [steps, log_mass, has_pole] = built;
  LineIntegrator line(target.density, 1, target.support, planner);
  const Integral whole = line.integrate(target.support, 0, 1e-6);
  if (!std::isfinite(whole.log_size()) || std::isnan(whole.error))
    throw cannot_build("quadrature cannot find the target's mass");
  has_pole = !whole.poles.empty();
  std::vector<Step> slivers;
  std::vector<Draft> drafts;
  const auto add = [&](const Axis& cell) {
    drafts.push_back(draft_of(line.log_size(), cell));
    std::push_heap(drafts.begin(), drafts.end());
  };
  for (const Axis& stretch : coverable(target.support[0], line, whole, slivers)) add(stretch);

  // A costly density gets fewer steps, as each takes a few of its evaluations.
  const double aim = line.log_size().size() < 1000 ? 0.99 : 0.96;
  const size_t budget = box_budget(4e6, line.log_size().size());
  while (true) {
    steps = slivers;
    for (const Draft& draft : drafts) steps.push_back(draft.step);
    log_mass = log_total(steps);
    if (whole.log_size() - log_mass >= std::log(aim) || drafts.size() > budget ||
        drafts[0].log_waste == -infinity)
      break;
    for (size_t cuts = 1 + drafts.size() / 16; cuts > 0 && drafts[0].log_waste > -infinity;
         --cuts) {
      std::pop_heap(drafts.begin(), drafts.end());
      const Axis cell = drafts.back().step.cell;
      drafts.pop_back();
      for (const Axis& half : halves(cell, finest)) add(half);
    }
  }
  if (!(whole.log_size() - log_mass >= std::log(0.25))) {
    const Step& worst =
        *std::max_element(steps.begin(), steps.end(),
                          [](const Step& a, const Step& b) { return a.log_mass < b.log_mass; });
    throw cannot_build(
        fmt::format("interval arithmetic cannot bound the formula closely near {}; if that is "
                    "outside the range you meant, set lower= and upper=",
                    point_text({&worst.cell.lower, 1})));
  }
  // A uniform has 52 bits, so it could never pick these.
  std::erase_if(steps, [&](const Step& step) { return step.log_mass < built.log_mass - 50; });
  std::sort(steps.begin(), steps.end(), [](const Step& a, const Step& b) {
    return std::pair(a.cell.lower, a.cell.upper) < std::pair(b.cell.lower, b.cell.upper);
  });
  return built;
}

void Piecewise::fields(Fields& field) {
  Box cells;
  std::vector<double> log_heights;
  std::vector<double> log_masses;
  for (const Step& step : steps) {
    cells.push_back(step.cell);
    log_heights.push_back(step.log_height);
    log_masses.push_back(step.log_mass);
  }
  box_field(field, "cells", cells);
  field("log_heights", log_heights);
  field("log_masses", log_masses);
  field("log_mass", log_mass);
  field("has_pole", has_pole, true);
  Fields::require(
      !cells.empty() && cells.size() == log_heights.size() && cells.size() == log_masses.size(),
      "cells");
  steps.clear();
  for (size_t k = 0; k < cells.size(); ++k)
    steps.push_back({cells[k], log_heights[k], log_masses[k]});
}

SamplerPtr Piecewise::sampler() const { return std::make_shared<StepSampler>(*this); }

LogForm Piecewise::ratio(LogForm density) {
  density.sum.add_term(log_of(Expr::variable(1)), 1);
  return density;
}

double Piecewise::quantile(double p) const {
  for (const Step& step : steps) {
    const double share = std::exp(step.log_mass - log_mass);
    if (p <= share) return step.cell.lower + p / share * (step.cell.upper - step.cell.lower);
    p -= share;
  }
  return steps.back().cell.upper;
}

SamplerPtr sampler_for(const Distribution& distribution, Planner& planner) {
  if (distribution.dimension() > 1) {
    throw bad_input(fmt::format("we cannot draw from {}", excerpt(distribution.text)),
                    "in several dimensions propose from a product, a mixture, mvnormal or mvt");
  }
  const Piecewise envelope =
      planner.find({"sampler_steps", "a sampler for the proposal"}, distribution.identity,
                   [&] { return Piecewise::above(distribution, planner); });
  const SamplerPtr steps = envelope.sampler();
  Recipe attempt(planner);
  const Expr x = attempt.draws_of(steps)[0];  // the recipe's variables are the sampler's columns
  return rejection_sampler(attempt.finish(
      {x,
       acceptance_weight(Piecewise::ratio(distribution.density), envelope.log_mass, steps->reach)},
      distribution.support));
}

}  // namespace salvage
