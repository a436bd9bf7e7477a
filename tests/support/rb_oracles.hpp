#pragma once

#include <vector>

namespace salvage::test {

/// P(A_i = 1 | sum of A = k) by the recursion of Casella and Robert, in quadratic time:
/// S_j(m) = w_m S_(j-1)(m-1) + (1 - w_m) S_j(m-1), run from both ends.
template <class Real = long double>
std::vector<double> weights_by_recursion(const std::vector<double>& w, size_t k) {
  const auto extended = [&](std::vector<Real> law, Real chance) {
    for (size_t j = k; j > 0; --j) law[j] = chance * law[j - 1] + (1 - chance) * law[j];
    law[0] *= 1 - chance;
    return law;
  };
  std::vector<Real> after(k + 1);
  after[0] = 1;
  std::vector<std::vector<Real>> before{after};
  for (const double chance : w) before.push_back(extended(before.back(), chance));
  std::vector<double> weights(w.size());
  for (size_t i = w.size(); i-- > 0;) {
    Real others = 0;
    for (size_t j = 0; j < k; ++j) others += before[i][j] * after[k - 1 - j];
    weights[i] = static_cast<double>(w[i] * others / before.back()[k]);
    after = extended(after, w[i]);
  }
  return weights;
}

}  // namespace salvage::test
