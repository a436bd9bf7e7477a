#include "core/formula/gamma_ratios.hpp"

#include "core/formula/primitive.hpp"

namespace salvage {
namespace {

// Up to this many logarithms cost less than a ratio of gammas.
constexpr double most_logs = 4;

void add_log_rising(Linear& sum, const Expr& a, const Expr& step, double coefficient) {
  if (!step.is_constant() || !is_whole(step.value()) || step.value() > most_logs)
    return sum.add_term(call(Op::log_rising, a, step), coefficient);
  for (int k = 0; k < step.value(); ++k) sum.add_term(log_of(a + k), coefficient);
}

// An argument as a known shift, and the digest of the rest.
struct Shifted {
  explicit Shifted(const Expr& argument) {
    Linear others = Linear::of(argument);
    shift = take_known(others);
    rest = others.expr().digest();
  }
  Expr shift;
  Digest rest;
};

template <class Group>
bool has_both_signs(const Group& group) {
  const auto is_added = [](const auto& entry) { return entry.second.coefficient > 0; };
  return std::any_of(group.begin(), group.end(), is_added) &&
         !std::all_of(group.begin(), group.end(), is_added);
}

// lbeta(a + c, b + d) - lbeta(a, b) and its like, as their lgamma terms.
Linear with_log_gammas(const Linear& sum) {
  std::map<std::pair<Digest, Digest>, std::map<Digest, Linear::Term>> groups;
  for (const Linear::Term& term : sum.terms()) {
    if (term.value.op() != Op::primitive || !term.value.primitive().in_log_gammas) continue;
    const Shifted a(term.value.arg(0));
    const Shifted b(term.value.arg(1));
    groups[std::minmax(a.rest, b.rest)].emplace(term.value.digest(), term);
  }
  Linear result = sum;
  for (const auto& [key, group] : groups) {
    if (!has_both_signs(group)) continue;
    for (const auto& [digest, term] : group) {
      const Expr& call = term.value;
      result.add_term(call, -term.coefficient);
      result.add(Linear::of(call.primitive().in_log_gammas(call.arg(0), call.arg(1))),
                 term.coefficient);
    }
  }
  return result;
}

}  // namespace

Linear with_gamma_ratios(const Linear& sum, Ranges& ranges) {
  using Entry = std::pair<Expr, Linear::Term>;  // a shift and its term
  Linear result = with_log_gammas(sum);
  std::map<Digest, std::vector<Entry>> groups;
  for (const Linear::Term& term : result.terms()) {
    if (term.value.op() != Op::lgamma) continue;
    const Shifted argument(term.value.arg(0));
    groups[argument.rest].emplace_back(argument.shift, term);
  }
  for (const auto& [digest, group] : groups) {
    const auto ends_of = [&](const Entry& entry) {
      const Interval range = ranges.of(entry.first);
      return std::pair(range.lo, range.hi);
    };
    const Entry& least =
        *std::min_element(group.begin(), group.end(),
                          [&](const Entry& a, const Entry& b) { return ends_of(a) < ends_of(b); });
    const Expr& base = least.second.value.arg(0);
    const auto is_above = [&](const Entry& entry) {
      return ranges.of(entry.first - least.first).lo >= 0;
    };
    if (!has_both_signs(group) || ranges.of(base).lo < 0 ||
        !std::all_of(group.begin(), group.end(), is_above))
      continue;
    for (const auto& [shift, term] : group) {
      result.add_term(term.value, -term.coefficient);
      result.add_term(least.second.value, term.coefficient);
      add_log_rising(result, base, shift - least.first, term.coefficient);
    }
  }
  return result;
}

}  // namespace salvage
