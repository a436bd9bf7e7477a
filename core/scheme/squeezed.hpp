#pragma once

#include "core/scheme/accept_reject.hpp"

namespace salvage {

/// About how many draws repay the proofs of a squeeze. It is infinite if the envelope has no steps.
double draws_to_repay_a_squeeze(const Envelope& envelope);

/// A scheme with the points and the flags of `plain`, which must have steps, for whoever needs no
/// w. A uniform below the floor that is proved for its step is accepted without one (Marsaglia's
/// squeeze). A w that is not in [0, 1] is the same error.
SchemePtr squeezed(const std::shared_ptr<const AcceptReject>& plain, Planner& planner);

}  // namespace salvage
