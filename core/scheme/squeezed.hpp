#pragma once

#include "core/scheme/accept_reject.hpp"

namespace salvage {

/// A scheme with the points, the flags and the errors of `plain`, for whoever needs no w. A uniform
/// below the floor that is proved for its step is accepted without one (Marsaglia's squeeze).
///
/// It is `plain` itself if that has no steps, or if `accepted` draws would not repay the proofs.
SchemePtr squeezed(const std::shared_ptr<const AcceptReject>& plain, double accepted,
                   Planner& planner);

}  // namespace salvage
