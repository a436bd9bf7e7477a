#pragma once

#include "core/envelope/found_envelope.hpp"

namespace salvage {

using EnvelopeBuilder =
    std::function<FoundEnvelope(const Distribution&, const std::vector<Location>& starts)>;

/// The product of the envelopes of a target's independent parts; none if it has but one part, or if
/// some part has no envelope.
std::optional<FoundEnvelope> built_by_parts(const Distribution& target,
                                            const std::vector<Location>& starts,
                                            const EnvelopeBuilder& build);

}  // namespace salvage
