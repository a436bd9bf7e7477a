#include "core/estimator/rb_contour.hpp"

#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

// Terms below e^-40 are below rounding.
constexpr double negligible_log = 40;

// Calls `action` on the tile's w with that of the last draw set to 0, which takes it out of the
// sum.
template <class Action>
void before_last(const Tile& tile, const Action& action) {
  if (tile.last[0] == Tile::absent) return action(tile.w);
  const Scratch copy(1, tile.size());
  std::copy_n(tile.w, tile.size(), copy[0]);
  copy[0][tile.last[0]] = 0;
  action(copy[0]);
}

bool matters(double variance, double cos_minus_1) {
  return -(variance - 0.25) * cos_minus_1 <= negligible_log;
}

}  // namespace

struct ContourWeights::Sums {
  std::array<Lanes, 2 + series_terms> lanes;
  double k;

  [[nodiscard]] double likely() const { return lanes[0][0]; }
  [[nodiscard]] double excess() const { return (likely() - k) + lanes[1][0]; }  // sum of p, less k
  [[nodiscard]] double power(size_t j) const { return lanes[2 + j][0]; }
  [[nodiscard]] double variance() const { return power(0); }
};

// Tilts until k is a likely value of the sum: the rule's terms then cancel by a factor e^2 at most.
// A sampler's own output is there from the start 19 times in 20.
ContourWeights::Sums ContourWeights::find_tilt(Run& run, double k) {
  Sums sums{{}, k};
  double log_odds = 0;
  double low = -infinity;
  double high = infinity;
  double stride = 1;
  for (int round = 0; round < 200; ++round) {
    tilt_ = {std::exp(log_odds / 2), std::exp(-log_odds / 2)};
    run.sum(sums.lanes, [&](const Tile& tile, Lanes* part) {
      before_last(tile, [&](const double* w) { power_sums(w, tile.size(), tilt_, part); });
    });
    const double variance = sums.variance();
    if (std::abs(sums.excess()) <= std::max(0.5, std::min(2 * std::sqrt(variance), variance)))
      return sums;
    (sums.excess() > 0 ? high : low) = log_odds;
    const double newton = -sums.excess() / variance;
    if (std::abs(newton) < 0.5 && log_odds + newton > low && log_odds + newton < high) {
      log_odds += newton;
    } else if (std::isfinite(high - low)) {
      log_odds = (low + high) / 2;
    } else {
      log_odds = std::clamp(log_odds + std::copysign(stride *= 2, newton), -1400.0, 1400.0);
    }
  }
  throw bad_input("no flags with this count of acceptances can come from these w",
                  "a draw with w = 0 cannot be accepted, nor one with w = 1 rejected");
}

void ContourWeights::prepare(Run& run) {
  const double k = run.counts.earlier_accepted(0);
  method_ = Method::nothing_accepted;
  if (k == 0) return;
  const Sums sums = find_tilt(run, k);
  // The rule's error is P(sum = k +- circle), which Bernstein's inequality puts below rounding.
  constexpr double third = negligible_log / 3;
  const double enough = std::ceil(std::abs(sums.excess()) + third +
                                  std::sqrt(third * third + 2 * negligible_log * sums.variance()));
  const double exact = std::max(k, run.counts.earlier_rejected(0));
  const double circle = 2 * std::floor((std::min(enough, exact) + 1) / 2) + 1;  // odd
  if (sums.variance() >= 64) {
    prepare_series(sums, circle);
  } else {
    prepare_nodes(run, sums, circle);
  }
}

// Write y = i tan(a/2), so that e^(ia) = (1 + y)/(1 - y), and for a draw u = 2p - 1 and
// q = p(1 - p) = (1 - u^2)/4. Its factor of P is then F = 1 - p + p e^(ia) = (1 + uy)/(1 - y), and
//
//   log F - iap = log(1 + uy) - p log(1 + y) - (1 - p) log(1 - y)
//               = sum over j >= 2 of (-y)^j (u^(j mod 2) - u^j) / j.
//
// The bracket is a geometric sum: 4q (u^(j-2) + u^(j-4) + ...). So with the power sums
// S_m = sum of q u^m over the draws, and C_j = S_(j-2) + S_(j-4) + ...,
//
//   log P = ia (sum of p - k) + 4 sum over j >= 2 of (-y)^j C_j / j.
//
// Its even terms are real and give the size of P; its odd ones give the phase. With E the mean over
// the nodes under the weights P, a draw's weight is
//
//   r = p E[e^(ia) / F] = p E[(1 + y)/(1 + uy)] = p + 2q sum over j >= 0 of (-u)^j E[y^(j+1)].
//
// Both series converge where |y| < 1, and at a variance s^2 >= 64 every node that matters has
// |y| < 0.68. |P| is about exp(-2 s^2 |y|^2), so |P y^22| peaks at (11 / (2e s^2))^11 < 4e-17.
void ContourWeights::prepare_series(const Sums& sums, double circle) {
  method_ = Method::series;
  std::array<double, series_terms> factors;  // of tan^(j+2), with the sign of (-i)^(j+2)
  std::array<double, 2> cumulative{};
  for (size_t j = 0; j < series_terms; ++j) {
    cumulative[j % 2] += sums.power(j);
    factors[j] = (j % 4 == 0 || j % 4 == 3 ? -4 : 4) * cumulative[j % 2] / real(j + 2);
  }
  const double last =
      std::asin(std::sqrt(negligible_log / 2 / (sums.variance() - 0.25))) * circle / pi;
  std::array<Lanes, series_terms + 1> moments{};
  series_moments(factors, sums.excess(), 2 * pi / circle, static_cast<size_t>(last),
                 moments.data());
  // Nodes l and -l are conjugate, so we sum half of the circle.
  const double scale = 2 / (0.5 + lane_total(moments[0]));
  for (size_t j = 0; j < series_terms; ++j) series_[j] = scale * lane_total(moments[j + 1]);
}

void ContourWeights::prepare_nodes(Run& run, const Sums& sums, double circle) {
  method_ = Method::nodes;
  nodes_.clear();
  for (int l = 1; 2 * l < circle; ++l) {
    const double cos_minus_1 = -2 * square(std::sin(pi * l / circle));
    if (!matters(sums.variance(), cos_minus_1)) break;
    const double turn = -2 * pi * std::fmod((sums.k - sums.likely()) * l, circle) / circle;
    nodes_.push_back({cos_minus_1, std::sin(2 * pi * l / circle), std::cos(turn), std::sin(turn)});
  }
  run.fold(
      2 * nodes_.size(),
      [&](const Tile& tile, Lanes* part) {
        before_last(tile,
                    [&](const double* w) { node_products(w, tile.size(), tilt_, nodes_, part); });
      },
      [&](const Lanes* part) {
        for (size_t lane = 0; lane < lane_count; ++lane) {
          for (size_t l = 0; l < nodes_.size(); ++l) {
            Node& node = nodes_[l];
            const double a = part[2 * l][lane];
            const double b = part[2 * l + 1][lane];
            node = {node.cos_minus_1, node.sin, node.real_p * a - node.imaginary_p * b,
                    node.real_p * b + node.imaginary_p * a};
          }
        }
      },
      Run::Extent::whole);
  nodes_.push_back({0, 0, 0.5, 0});
  double total = 0;
  for (const Node& node : nodes_) total += node.real_p;
  for (Node& node : nodes_) {
    node.real_p /= total;
    node.imaginary_p /= total;
  }
}

void ContourWeights::weigh(const Tile& tile, double* out) const {
  switch (method_) {
    case Method::nothing_accepted: std::fill_n(out, tile.size(), 0.0); return;
    case Method::series: series_weights(tile.w, tile.size(), tilt_, series_, out); break;
    case Method::nodes: node_weights(tile.w, tile.size(), tilt_, nodes_, out); break;
  }
  if (tile.last[0] != Tile::absent) out[tile.last[0]] = 0;
}

}  // namespace salvage
