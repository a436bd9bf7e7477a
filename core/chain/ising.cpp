// The Ising model under the heat bath. A step is one sweep of the sites in order; its time reversal
// sweeps them backwards. State 0 has every spin down.
#include "core/chain/chain.hpp"
#include "core/formula/tape.hpp"

namespace salvage {
namespace {

// One entry per site, -1 or 1, and a last one of 0 for the neighbours that an edge lacks.
using Spins = std::vector<std::int8_t>;

// A double holds this many bits, so up to here a state has a number.
constexpr size_t max_numbered_sites = 52;

class Ising final : public Chain {
 public:
  explicit Ising(const IsingModel& model) : model_(model), sites_(model.rows * model.columns) {
    const auto neighbour = [&](size_t row, size_t column) {  // both are shifted up by 1
      if (model.periodic)
        return (row + model.rows - 1) % model.rows * model.columns +
               (column + model.columns - 1) % model.columns;
      return row - 1 < model.rows && column - 1 < model.columns
                 ? (row - 1) * model.columns + column - 1
                 : sites_;
    };
    for (size_t row = 1; row <= model.rows; ++row) {
      for (size_t column = 1; column <= model.columns; ++column) {
        neighbours_.push_back({neighbour(row - 1, column), neighbour(row + 1, column),
                               neighbour(row, column - 1), neighbour(row, column + 1)});
      }
    }
    for (size_t k = 0; k < up_chances_.size(); ++k) {
      up_chances_.at(k) = 1 / (1 + std::exp(-2 * model.beta * (real(k) - 4 + model.field)));
    }
    coordinates = {"magnetisation", "energy"};
    if (sites_ <= max_numbered_sites) coordinates.emplace_back("x");
    uniforms_per_step = sites_;
    step_work = work::ising_site * real(sites_);
  }

  Attempt attempt(size_t steps, size_t couplings, Stream& stream, double* point) const override {
    thread_local Spins end;
    thread_local Spins replaced;
    fill(end, -1);
    replaced.clear();
    for (size_t t = 0; t < steps; ++t) {
      for (size_t site = 0; site < sites_; ++site) {
        replaced.push_back(std::exchange(end[site], spin_for(stream.uniform(), end, site)));
      }
    }
    const size_t state = describe(end, point);
    const bool accepted = couples_back(end, replaced, stream);
    size_t successes = accepted ? 1 : 0;
    for (size_t k = 0; k < couplings; ++k)
      successes += couples_back(end, replaced, stream) ? 1U : 0U;
    return {state, accepted, successes};
  }

  bool coalesces(std::span<Segment> segments, double* point) const override {
    thread_local Spins bottom;
    thread_local Spins top;
    fill(bottom, -1);
    fill(top, 1);
    for (Segment& segment : segments) {
      for (size_t t = 0; t < segment.steps; ++t) {
        for (size_t site = 0; site < sites_; ++site) {
          const double u = segment.stream.uniform();
          bottom[site] = spin_for(u, bottom, site);
          top[site] = spin_for(u, top, site);
        }
      }
    }
    describe(bottom, point);
    return bottom == top;
  }

  // w(x) = R^T(top, 0) / R^T(x, 0), by applying each site's update to a function of all states.
  [[nodiscard]] std::optional<Weights> exact_weights(size_t steps) const override {
    if (sites_ > 16 || real(steps * sites_ << sites_) > 1e8) return std::nullopt;
    std::vector<double> to_zero(size_t{1} << sites_);
    to_zero[0] = 1;
    for (size_t update = 0; update < steps * sites_; ++update) {
      const size_t site = update % sites_;
      const size_t bit = size_t{1} << site;
      for (size_t state = 0; state < to_zero.size(); ++state) {
        if ((state & bit) != 0) continue;
        int around = 0;
        for (const size_t other : neighbours_[site])
          around += other == sites_ ? 0 : (state >> other & 1U) != 0 ? 1 : -1;
        const double up = up_chance(around);
        to_zero[state] = to_zero[state | bit] =
            up * to_zero[state | bit] + (1 - up) * to_zero[state];
      }
    }
    const double all = to_zero.back();
    for (double& chance : to_zero) chance = chance > 0 ? std::min(all / chance, 1.0) : 0;
    return Weights{to_zero, std::min(all / truth(equal(Expr::variable(2), 0)).value, 1.0)};
  }

  // By enumeration, for a small grid.
  [[nodiscard]] Truth truth(const Expr& h) const override {
    if (sites_ > 20) return {};
    Tape tape(h);
    Spins spins(sites_ + 1);
    std::array<double, 3> point{};
    const double lowest = -2 - std::abs(model_.field);
    double total = 0;
    double sum = 0;
    for (size_t state = 0; state < size_t{1} << sites_; ++state) {
      for (size_t site = 0; site < sites_; ++site) spins[site] = (state >> site & 1U) != 0 ? 1 : -1;
      describe(spins, point.data());
      const double weight = std::exp(-model_.beta * real(sites_) * (point[1] - lowest));
      total += weight;
      sum += weight * tape.value(point);
    }
    return {.value = !std::isfinite(sum)                                          ? unknown
                     : std::abs(sum) < 1e-14 * total && (h.variables() & 4U) == 0 ? 0
                                                                                  : sum / total};
  }

 private:
  void fill(Spins& spins, std::int8_t spin) const {
    spins.assign(sites_, spin);
    spins.push_back(0);
  }

  [[nodiscard]] int around(const Spins& spins, size_t site) const {
    const auto& [a, b, c, d] = neighbours_[site];
    return spins[a] + spins[b] + spins[c] + spins[d];
  }

  [[nodiscard]] double up_chance(int around) const { return *(up_chances_.data() + 4 + around); }

  [[nodiscard]] std::int8_t spin_for(double u, const Spins& spins, size_t site) const {
    return u < up_chance(around(spins, site)) ? 1 : -1;
  }

  // Writes the coordinates, both per site, and returns the state's number.
  size_t describe(const Spins& spins, double* point) const {
    int total = 0;
    int bonds = 0;  // each counted twice
    size_t state = 0;
    for (size_t site = 0; site < sites_; ++site) {
      total += spins[site];
      bonds += spins[site] * around(spins, site);
      if (sites_ <= max_numbered_sites && spins[site] > 0) state |= size_t{1} << site;
    }
    point[0] = total / real(sites_);
    point[1] = -(bonds / 2.0 + model_.field * total) / real(sites_);
    if (sites_ <= max_numbered_sites) point[2] = real(state);
    return state;
  }

  // Undoes the updates one by one, and drives the top state with uniforms that would have done
  // that.
  bool couples_back(const Spins& end, const Spins& replaced, Stream& stream) const {
    thread_local Spins path;
    thread_local Spins top;
    path = end;
    fill(top, 1);
    for (size_t update = replaced.size(); update > 0 && path != top;) {
      for (size_t site = sites_; site-- > 0;) {
        path[site] = replaced[--update];
        const double up = up_chance(around(path, site));
        // Where the path goes up, the top does too, whatever the uniform.
        top[site] =
            path[site] > 0 ? path[site] : spin_for(up + stream.uniform() * (1 - up), top, site);
      }
    }
    return path == top;
  }

  IsingModel model_;
  size_t sites_;
  std::vector<std::array<size_t, 4>> neighbours_;
  std::array<double, 9> up_chances_{};  // by the sum of the neighbours, from -4
};

}  // namespace

ChainPtr ising_chain(const IsingModel& model, const std::string& text) {
  auto chain = std::make_shared<Ising>(model);
  chain->text = text;
  chain->identity.add(text);
  return chain;
}

}  // namespace salvage
