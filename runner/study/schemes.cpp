#include "runner/study/schemes.hpp"

#include "core/base/text.hpp"
#include "core/scheme/accept_reject.hpp"
#include "runner/study/envelope_keys.hpp"

namespace salvage {

const SchemeKind& scheme_kind(const Value& keys) {
  static const std::vector<SchemeKind> kinds{
      {"accept-reject",
       {"target", "proposal", "bound", "log_bound", "coverage"},
       read_accept_reject},
  };
  const Value* name = keys.find("scheme");
  return name == nullptr ? kinds[0] : *find_named(kinds, name->as_choice(names_of(kinds)));
}

SchemePtr read_accept_reject(const Value& keys, const Scope& scope) {
  return std::make_shared<AcceptReject>(ready_envelope(read_envelope(keys, scope), keys, scope));
}

}  // namespace salvage
