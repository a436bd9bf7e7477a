#pragma once

#include "core/integral/quadrature.hpp"
#include "core/steps/piecewise.hpp"

// What steps cannot cover: the last stretch beside a pole, and a tail beyond the last double.

namespace salvage {

/// The narrowest step beside 0: its height, the inverse, and a power of either are still doubles.
inline constexpr double finest = 0x1p-900;

/// The share of the mass that the steps may leave out in a tail. It takes 1e12 draws to miss it.
inline constexpr double negligible_tail = 1e-12;

/// The accuracy of the mass that the acceptance rate is judged by.
inline constexpr double mass_tolerance = 1e-6;

Error cannot_build(const std::string& reason);

/// The stretches of the support that steps can cover. It adds the slivers that stand for the rest.
std::vector<Axis> coverable(const Axis& support, LineIntegrator& line, const Integral& whole,
                            std::vector<Piecewise::Step>& slivers);

/// Where the formula is 0/0 or inf - inf but the density stays finite, the sliver is no pole's, and
/// is left out of the proof as a negligible tail is.
bool is_harmless(const Piecewise::Step& sliver, const Integral& whole, Tape& log_density);

}  // namespace salvage
