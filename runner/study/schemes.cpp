#include "runner/study/schemes.hpp"

#include "core/base/text.hpp"
#include "core/scheme/accept_reject.hpp"

namespace salvage {

const SchemeKind& scheme_kind(const Value& keys) {
  static const std::vector<SchemeKind> kinds{
      {"accept-reject", {"target", "proposal", "bound", "coverage"}, read_accept_reject},
  };
  const Value* name = keys.find("scheme");
  return name == nullptr ? kinds[0] : *find_named(kinds, name->as_choice(names_of(kinds)));
}

SchemePtr read_accept_reject(const Value& keys, const Scope& scope) {
  const Value& target = keys.at("target", "\"normal(0, 1)\"");
  const Value& proposal = keys.at("proposal", "\"cauchy(0, 1)\"");
  const Syntax target_syntax = syntax_of(target);
  const Syntax proposal_syntax = syntax_of(proposal);
  Distribution f = within(target.place, [&] { return make_target(target_syntax, scope); });
  std::optional<double> log_bound;
  if (const Value* bound = keys.find("bound")) log_bound = std::log(number_of(*bound, scope));
  return within(proposal.place, [&] {
    return std::make_shared<AcceptReject>(
        make_envelope(f, make_target(proposal_syntax, scope), log_bound));
  });
}

}  // namespace salvage
