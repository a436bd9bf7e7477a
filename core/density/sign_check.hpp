#pragma once

#include "core/formula/log_form.hpp"
#include "core/planning/planner.hpp"

namespace salvage {

struct SignFault {
  std::vector<double> at;
  bool is_negative;  ///< or else NaN
};

/// Looks for a patch where the density is negative or NaN, wherever intervals cannot rule one out.
/// A single point has no mass and does not count; nor does a NaN that comes from overflow.
std::optional<SignFault> find_sign_fault(const LogForm& density, const Box& support,
                                         Planner& planner);

}  // namespace salvage
