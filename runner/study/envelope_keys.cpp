#include "runner/study/envelope_keys.hpp"

namespace salvage {
namespace {

const std::string& place_of_pair(const Value& keys) {
  const Value* const proposal = keys.find("proposal");
  return (proposal != nullptr ? *proposal : target_key(keys)).place;
}

}  // namespace

Distribution read_distribution(const Value& value, const Scope& scope) {
  const Syntax syntax = syntax_of(value);
  return within(value.place, [&] { return make_distribution(syntax, scope); });
}

Envelope read_envelope(const Value& keys, const Scope& scope) {
  const Distribution target = read_distribution(target_key(keys), scope);
  std::optional<Syntax> proposal;
  if (const Value* given = keys.find("proposal")) proposal = syntax_of(*given);
  return within(place_of_pair(keys), [&] { return find_envelope(target, proposal, scope); });
}

std::optional<double> read_log_bound(const Value& keys, const Scope& scope) {
  const Value* const logarithm = keys.find("log_bound");
  const Value* const bound = keys.find("bound");
  if (bound == nullptr)
    return logarithm != nullptr ? std::optional(number_of(*logarithm, scope)) : std::nullopt;
  if (logarithm != nullptr)
    throw bound->error("both the bound and its logarithm are given", "keep one");
  const double value = number_of(*bound, scope);
  if (value > 0) return std::log(value);
  throw bound->error(fmt::format("the bound is {}, but must be positive", value),
                     "for one that underflows give its logarithm");
}

Envelope ready_envelope(Envelope found, const Value& keys, const Scope& scope) {
  const std::optional<double> log_bound = read_log_bound(keys, scope);
  const Value* const given = keys.find(keys.find("bound") != nullptr ? "bound" : "log_bound");
  const bool exists = found.bound.status == Bound::Status::finite;
  return within(exists && given != nullptr ? given->place : place_of_pair(keys),
                [&] { return ready(std::move(found), log_bound); });
}

}  // namespace salvage
