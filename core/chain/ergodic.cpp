#include "core/chain/ergodic.hpp"

#include <numeric>

namespace salvage {
namespace {

constexpr size_t unreached = ~size_t{0};

// The fewest steps from state 0 to each state, or from each to 0.
std::vector<size_t> distances(const Matrix& transitions, bool backwards) {
  std::vector<size_t> distance(transitions.size(), unreached);
  std::vector<size_t> queue{0};
  distance[0] = 0;
  for (size_t k = 0; k < queue.size(); ++k) {
    const size_t x = queue[k];
    for (size_t y = 0; y < transitions.size(); ++y) {
      if ((backwards ? transitions[y][x] : transitions[x][y]) == 0 || distance[y] != unreached)
        continue;
      distance[y] = distance[x] + 1;
      queue.push_back(y);
    }
  }
  return distance;
}

void make_stochastic(std::vector<double>& row, size_t state, size_t states) {
  if (row.size() != states) {
    throw bad_input(
        fmt::format("the matrix is not square: it has {} rows, and that of state {} has {} entries",
                    states, state, row.size()),
        "give one row, and in it one entry, for each state");
  }
  const double least = *std::min_element(row.begin(), row.end());
  const double sum = std::accumulate(row.begin(), row.end(), 0.0);
  if (least < 0 || !(std::abs(sum - 1) <= 1e-9)) {
    throw bad_input(fmt::format("the matrix is not stochastic: the row of state {} {}", state,
                                least < 0 ? fmt::format("holds {}", least)
                                          : fmt::format("sums to {:.12g}", sum)),
                    "each row holds the chances of the next state; write a third as \"1/3\"");
  }
  for (double& entry : row) entry /= sum;
}

}  // namespace

void make_ergodic(Matrix& transitions) {
  const size_t states = transitions.size();
  if (states == 0 || states > max_states) {
    throw bad_input(
        fmt::format("the matrix has {} states, and the limit is {}", states, max_states),
        "lump some states together");
  }
  for (size_t x = 0; x < states; ++x) make_stochastic(transitions[x], x, states);
  for (const bool backwards : {false, true}) {
    const std::vector<size_t> distance = distances(transitions, backwards);
    const auto lost = static_cast<size_t>(std::find(distance.begin(), distance.end(), unreached) -
                                          distance.begin());
    if (lost == states) continue;
    throw bad_input(
        fmt::format("the matrix is not irreducible: state {} cannot be reached from state {}",
                    backwards ? 0 : lost, backwards ? lost : 0),
        "keep one closed class of states, or add moves between the classes");
  }
  const std::vector<size_t> distance = distances(transitions, false);
  size_t period = 0;
  for (size_t x = 0; x < states; ++x) {
    for (size_t y = 0; y < states; ++y) {
      if (transitions[x][y] > 0) period = std::gcd(period, distance[x] + 1 - distance[y]);
    }
  }
  if (period == 1) return;
  throw bad_input(fmt::format("the matrix is not aperiodic: its period is {}", period),
                  "let the chain stay put with some chance, which keeps its stationary law");
}

std::vector<double> stationary_law(Matrix transitions) {
  Matrix& p = transitions;
  for (size_t last = p.size() - 1; last > 0; --last) {
    const double leaving =
        std::accumulate(p[last].begin(), p[last].begin() + static_cast<std::ptrdiff_t>(last), 0.0);
    for (size_t x = 0; x < last; ++x) {
      const double through = p[x][last] /= leaving;
      for (size_t y = 0; through != 0 && y < last; ++y) p[x][y] += through * p[last][y];
    }
  }
  std::vector<double> law(p.size());
  law[0] = 1;
  for (size_t y = 1; y < p.size(); ++y) {
    for (size_t x = 0; x < y; ++x) law[y] += law[x] * p[x][y];
  }
  const double total = std::accumulate(law.begin(), law.end(), 0.0);
  for (double& mass : law) {
    if (!((mass /= total) > 1e-290)) {
      throw bad_input("some states are over 1e290 times as likely as others",
                      "leave out the states that are never visited");
    }
  }
  return law;
}

}  // namespace salvage
