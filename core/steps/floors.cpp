#include "core/steps/floors.hpp"

#include "core/density/rounding.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

// A step with less of the mass than this is met too seldom to repay its proof.
constexpr double least_share_for_a_floor = 1e-6;

double proved_floor(const Piecewise::Step& step, Tape& log_size, Tape& sign) {
  const Box cell{step.cell};
  if (const Interval signs = sign.range(cell); !signs.is_point() || signs.lo != 1) return 0;
  const Interval range = log_size.survey(cell).range;
  if (range.partial || !std::isfinite(range.width())) return 0;
  const double error = kernel_rounding(log_size, cell);
  if (!(error <= plain_rounding && range.hi + error <= step.log_height + w_slack)) return 0;
  return std::exp(range.lo - step.log_height - 2 * plain_rounding);
}

// The kernel is the proof's second witness: w is most often highest and lowest at the ends.
bool kernel_agrees(const Axis& cell, double inverse_density, double floor, const Program& weight) {
  const Scratch columns(3);
  double* const w = columns[2];
  for (size_t k = 0; k < lane_count; ++k) {
    const double x = std::lerp(cell.lower, cell.upper, real(k) / real(lane_count - 1));
    columns[0][k] = cell.integer ? std::floor(x) : x;
    columns[1][k] = inverse_density;
  }
  weight.run(columns.data(), &w, lane_count);
  return are_within(w, lane_count, floor, 1 + w_slack);
}

}  // namespace

std::vector<double> floors_of_w(const Piecewise& envelope, const LogForm& density,
                                const Program& weight, Planner& planner) {
  const Planner::Step planning(planner, "a squeeze");
  Tape log_size(density.expr(), &planner);
  Tape sign(density.sign, &planner);
  std::vector<double> floors;
  for (const Piecewise::Step& step : envelope.steps) {
    const double floor =
        envelope.share_of(step) < least_share_for_a_floor ? 0 : proved_floor(step, log_size, sign);
    floors.push_back(
        floor > 0 && kernel_agrees(step.cell, envelope.inverse_density(step), floor, weight) ? floor
                                                                                             : 0);
  }
  return floors;
}

}  // namespace salvage
