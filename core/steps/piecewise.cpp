#include "core/steps/piecewise.hpp"

namespace salvage {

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
  field("has_slivers", has_slivers, true);
  Fields::require(
      !cells.empty() && cells.size() == log_heights.size() && cells.size() == log_masses.size(),
      "cells");
  steps.clear();
  for (size_t k = 0; k < cells.size(); ++k)
    steps.push_back({cells[k], log_heights[k], log_masses[k]});
}

LogForm Piecewise::ratio(LogForm density) {
  density.sum.add_term(log_of(Expr::variable(1)), 1);
  return density;
}

double Piecewise::quantile(double p) const {
  for (const Step& step : steps) {
    const double share = share_of(step);
    if (p <= share) return step.cell.lower + p / share * (step.cell.upper - step.cell.lower);
    p -= share;
  }
  return steps.back().cell.upper;
}

}  // namespace salvage
