#pragma once

#include <string_view>

namespace salvage {

/// A reason to doubt a row of results. docs/suites.md and docs/estimators.md say when each is
/// raised.
enum class Flag {
  no_mean,
  infinite_variance,
  heavy_tail,
  worse_than_ar,
  misses_truth,
  incomplete,
  few_draws,
  searched_bound
};

/// As in the flags column, such as "heavy-tail".
constexpr std::string_view name_of(Flag flag) {
  switch (flag) {
    case Flag::no_mean: return "no-mean";
    case Flag::infinite_variance: return "infinite-variance";
    case Flag::heavy_tail: return "heavy-tail";
    case Flag::worse_than_ar: return "worse-than-ar";
    case Flag::misses_truth: return "misses-truth";
    case Flag::incomplete: return "incomplete";
    case Flag::few_draws: return "few-draws";
    case Flag::searched_bound: return "searched-bound";
  }
  return "";
}

}  // namespace salvage
