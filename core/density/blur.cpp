#include "core/density/blur.hpp"

#include <bit>

#include "core/density/factors.hpp"
#include "core/formula/tape.hpp"

namespace salvage {
namespace {

// From here on a square overflows, so a tail that reaches it needs care.
constexpr double huge = 1e150;

// Where the last few doubles before an edge begin, or the last sliver of a step envelope.
double limit_beside(double edge, double inwards, bool by_steps) {
  if (std::isinf(edge)) return -inwards * (by_steps ? 0x1p100 : 0x1p1023);
  if (edge == 0) return inwards * (by_steps ? 0x1p-248 : 0x1p-1021);
  return edge + inwards * std::abs(edge) * (by_steps ? 0x1p-45 : 0x1p-51);
}

}  // namespace

std::vector<Blur> blurs_of(const Distribution& distribution) {
  std::vector<Blur> blurs;
  for (const Factor& factor : independent_factors(distribution.density, distribution.support)) {
    const Marginal own(factor, distribution.support);
    if (own.box.size() > 1 || own.box[0].integer) continue;
    Tape log_density(own.form.expr());
    const Axis& axis = own.box[0];
    for (const auto& [edge, inwards] : {std::pair(axis.lower, 1.0), std::pair(axis.upper, -1.0)}) {
      const double limit = limit_beside(edge, inwards, distribution.draws_from_steps);
      const double origin = std::isinf(edge) ? 0 : edge;
      const double offset = std::clamp(limit - origin, -huge, huge);
      const auto log_mass = [&](double distance) {
        return log_density.value(std::array{origin + distance}) + std::log(std::abs(distance));
      };
      // For a power law, the share is its fall over all the doublings from a distance of 1.
      const double fall = log_mass(std::isinf(edge) ? offset / 2 : offset * 2) - log_mass(offset);
      const double doublings =
          std::isinf(edge) || edge == 0 ? std::abs(std::log2(std::abs(offset))) : 51;
      if (std::isfinite(fall) && fall * doublings < -std::log(noticeable_share))
        blurs.push_back({static_cast<size_t>(std::countr_zero(factor.variables)), edge, limit});
    }
  }
  return blurs;
}

}  // namespace salvage
