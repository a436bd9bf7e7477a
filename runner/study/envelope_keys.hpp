#pragma once

#include "core/envelope/envelope.hpp"
#include "runner/study/reading.hpp"

// The keys target, proposal, bound and log_bound, from a suite or from flags.

namespace salvage {

Distribution read_distribution(const Value& value, const Scope& scope);

/// The envelope of the target and the proposal, which may turn out to have no bound.
Envelope read_envelope(const Value& keys, const Scope& scope);

std::optional<double> read_log_bound(const Value& keys, const Scope& scope);

/// That envelope, with any bound of the user's, fit to draw from.
Envelope ready_envelope(Envelope found, const Value& keys, const Scope& scope);

inline const Value& target_key(const Value& keys) { return keys.at("target", "\"normal(0, 1)\""); }

}  // namespace salvage
