#include <bit>
#include <numeric>
#include <set>

#include "core/chain/ergodic.hpp"
#include "core/formula/tape.hpp"

namespace salvage {
namespace {

using State = std::uint16_t;

// All states move on one uniform, each by inverting the cdf of its row.
class Coupling {
 public:
  explicit Coupling(Matrix transitions) : cdf_(std::move(transitions)) {
    for (std::vector<double>& row : cdf_) {
      const auto last =
          std::find_if(row.rbegin(), row.rend(), [](double p) { return p > 0; }).base() - 1;
      std::partial_sum(row.begin(), row.end(), row.begin(),
                       [](double a, double b) { return std::min(a + b, 1.0); });
      std::fill(last, row.end(), 1.0);
    }
    Matrix ordered = cdf_;
    for (size_t x = 1; x < size(); ++x) {
      for (size_t y = 0; y < size(); ++y) {
        is_monotone = is_monotone && cdf_[x][y] <= cdf_[x - 1][y] + 1e-13;
        ordered[x][y] = std::min(cdf_[x][y], ordered[x - 1][y]);
      }
    }
    if (is_monotone) cdf_ = std::move(ordered);  // so that rounding cannot make paths cross
  }

  [[nodiscard]] size_t size() const { return cdf_.size(); }

  [[nodiscard]] State next(State x, double u) const {
    return static_cast<State>(std::lower_bound(cdf_[x].begin(), cdf_[x].end() - 1, u) -
                              cdf_[x].begin());
  }

  // A uniform, given that it takes x to y.
  [[nodiscard]] double given(State x, State y, double v) const {
    const double below = y == 0 ? 0 : cdf_[x][y - 1U];
    return below + v * (cdf_[x][y] - below);
  }

  // The states that must be followed to see all of them coalesce.
  void start(std::vector<State>& states) const {
    states.resize(is_monotone ? 2 : size());
    std::iota(states.begin(), states.end(), 0);
    states.back() = static_cast<State>(size() - 1);
  }

  // Moves a set of states, and merges those that meet.
  void advance(std::vector<State>& states, double u) const {
    for (State& x : states) x = next(x, u);
    if (!is_monotone) std::sort(states.begin(), states.end());
    states.erase(std::unique(states.begin(), states.end()), states.end());
  }

  // The uniforms at which the map of the states changes.
  [[nodiscard]] std::set<double> breaks() const {
    std::set<double> all;
    for (const std::vector<double>& row : cdf_) all.insert(row.begin(), row.end());
    all.erase(0);
    return all;
  }

  bool is_monotone = true;

 private:
  Matrix cdf_;
};

Matrix reversal(const Matrix& transitions, const std::vector<double>& law) {
  Matrix reversed = transitions;
  for (size_t x = 0; x < law.size(); ++x) {
    for (size_t y = 0; y < law.size(); ++y) reversed[x][y] = law[y] * transitions[y][x] / law[x];
  }
  return reversed;
}

class MatrixChain final : public Chain {
 public:
  explicit MatrixChain(const Matrix& transitions)
      : law_(stationary_law(transitions)),
        reversed_(reversal(transitions, law_)),
        forward_(transitions),
        backward_(reversed_) {
    for (const std::vector<double>& row : transitions) {
      for (const double p : row) identity.add(p);
    }
    step_work =
        work::chain_step + (backward_.is_monotone ? 0 : work::unordered_state * real(law_.size()));
    text = fmt::format("a {}monotone chain on {} states", backward_.is_monotone ? "" : "non-",
                       law_.size());
  }

  Attempt attempt(size_t steps, size_t couplings, Stream& stream, double* point) const override {
    thread_local std::vector<State> path;
    path.assign(1, 0);
    while (path.size() <= steps) path.push_back(forward_.next(path.back(), stream.uniform()));
    point[0] = path.back();
    const bool accepted = couples_back(path, stream);
    size_t successes = accepted ? 1 : 0;
    for (size_t k = 0; k < couplings; ++k) successes += couples_back(path, stream) ? 1U : 0U;
    return {path.back(), accepted, successes};
  }

  bool coalesces(std::span<Segment> segments, double* point) const override {
    thread_local std::vector<State> states;
    forward_.start(states);
    for (Segment& segment : segments) {
      for (size_t t = 0; t < segment.steps; ++t) forward_.advance(states, segment.stream.uniform());
    }
    point[0] = states[0];
    return states.size() == 1;
  }

  // w(x) = P(all states coalesce to 0) / R^T(x, 0)
  [[nodiscard]] std::optional<Weights> exact_weights(size_t steps) const override {
    if (real(steps) * square(real(law_.size())) > 2e9) return std::nullopt;
    std::vector<double> to_zero(law_.size());
    to_zero[0] = 1;
    for (size_t t = 0; t < steps; ++t) {
      const std::vector<double> before = to_zero;
      for (size_t x = 0; x < law_.size(); ++x)
        to_zero[x] = std::inner_product(before.begin(), before.end(), reversed_[x].begin(), 0.0);
    }
    const double all = backward_.is_monotone ? to_zero.back() : chance_that_all_reach_zero(steps);
    if (std::isnan(all)) return std::nullopt;
    for (double& chance : to_zero) chance = chance > 0 ? std::min(all / chance, 1.0) : 0;
    return Weights{to_zero, std::min(all / law_[0], 1.0)};
  }

  [[nodiscard]] Truth truth(const Expr& h) const override {
    Tape tape(h);
    double mean = 0;
    for (size_t x = 0; x < law_.size(); ++x) mean += law_[x] * tape.value(std::array{real(x)});
    return {.value = std::isfinite(mean) ? mean : unknown};
  }

 private:
  // Reads the path backwards, and drives the other states with uniforms that would have made it. In
  // a monotone chain only the top state need be followed.
  bool couples_back(const std::vector<State>& path, Stream& stream) const {
    thread_local std::vector<State> others;
    backward_.start(others);
    if (backward_.is_monotone) others.erase(others.begin());
    for (size_t t = path.size() - 1;; --t) {
      std::erase(others, path[t]);  // they go with the path from here on
      if (others.empty() || t == 0) return others.empty();
      backward_.advance(others, backward_.given(path[t], path[t - 1], stream.uniform()));
    }
  }

  // By the law of the set of occupied states; NaN if there are too many sets.
  [[nodiscard]] double chance_that_all_reach_zero(size_t steps) const {
    if (law_.size() > 64) return unknown;
    const std::set<double> breaks = backward_.breaks();
    std::map<uint64_t, double> sets{{~uint64_t{0} >> (64 - law_.size()), 1}};
    for (size_t t = 0, work = 0; t < steps; ++t) {
      if ((work += sets.size() * breaks.size()) > 5'000'000) return unknown;
      for (const auto& [set, chance] : std::exchange(sets, {})) {
        double below = 0;
        for (const double u : breaks) {
          uint64_t image = 0;
          for (uint64_t rest = set; rest != 0; rest &= rest - 1) {
            image |= uint64_t{1} << backward_.next(static_cast<State>(std::countr_zero(rest)), u);
          }
          // Two cdfs that differ by rounding alone must not open a way to coalesce.
          if (u - below > 1e-14) sets[image] += chance * (u - below);
          below = u;
        }
      }
    }
    return sets[1];
  }

  std::vector<double> law_;
  Matrix reversed_;
  Coupling forward_, backward_;
};

}  // namespace

ChainPtr matrix_chain(Matrix transitions, const std::string& text) {
  make_ergodic(transitions);
  auto chain = std::make_shared<MatrixChain>(transitions);
  if (!text.empty()) chain->text = text;
  return chain;
}

}  // namespace salvage
