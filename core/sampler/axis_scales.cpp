#include "core/sampler/axis_scales.hpp"

#include "core/sampler/pilot.hpp"

namespace salvage {
namespace {

// The searches look many orders of magnitude out, so a unit within this factor of 1 changes
// nothing.
constexpr double ordinary = 1e4;

}  // namespace

AxisScales::AxisScales(const PointSampler& sampler, size_t dimension) {
  for_pilot_batches(sampler, [&](double* const* columns) {
    for (size_t i = 0; i < dimension; ++i) {
      std::vector<double> values(columns[i], columns[i] + batch_size / 4);
      std::sort(values.begin(), values.end());
      const double centre = values[values.size() / 2];
      const auto central = [&](size_t half) {
        return values[values.size() / 2 + half] - values[values.size() / 2 - half];
      };
      const double spread = central(values.size() / 4);
      // Draws that span many orders of magnitude have no unit.
      const bool has_unit =
          std::isnormal(spread) &&
          central(3 * values.size() / 8) < ordinary * central(values.size() / 8) &&
          !sampler.reach[i].integer && std::abs(std::log(spread)) > std::log(ordinary);
      units.push_back(has_unit ? std::ldexp(1.0, std::clamp(std::ilogb(spread), -120, 120)) : 1);
      centres.push_back(std::abs(centre) > ordinary * std::max(units.back(), spread) ? centre : 0);
    }
    return false;
  });
}

}  // namespace salvage
