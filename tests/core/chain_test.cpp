#include <boost/math/special_functions/beta.hpp>
#include <numeric>

#include "core/replication/along_run.hpp"
#include "core/scheme/perfect.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

using Vector = std::vector<double>;

ChainPtr chain(const std::string& text) { return make_chain(parse(text), {}, planner()); }

// The accepted states follow `law`, and in each state the flags follow its w.
void check_law(const Scheme& scheme, Vector law, uint64_t n, bool has_w = true) {
  const size_t room = 40 * n;
  const Columns draws(scheme.columns + 2, room);
  Carry carry;
  const Stretch stretch =
      draw_stretch(scheme, {5, 0, 0, Layout::along, room}, n, draws.data(), carry);
  REQUIRE(stretch.accepted == n);
  const Draws made(draws.data(), scheme.columns);
  Vector counts(law.size());
  Vector expected(law.size());
  for (size_t j = 0; j < stretch.length; ++j) {
    const auto state = static_cast<size_t>(made.z[scheme.columns - 1][j]);
    counts[state] += made.accepted[j];
    expected[state] += made.w[j];
  }
  const double total = std::accumulate(law.begin(), law.end(), 0.0);
  for (double& mass : law) mass /= total;
  CHECK(chi_square_excess(counts, law) < 4.5);
  for (size_t x = 0; has_w && x < law.size(); ++x)
    CHECK(std::abs(counts[x] - expected[x]) < 5 * std::sqrt(expected[x]) + 2);
}

void check_samplers(const ChainPtr& of, const Vector& law, uint64_t steps, uint64_t n) {
  check_law(*make_fill(of, {steps}, 0, planner()), law, n);
  check_law(*make_fill(of, {steps, 2 * steps}, 2, planner()), law, n);
  check_law(*make_fill(of, {}, 0, planner()), law, n, false);
  check_law(*make_cftp(of, {}, planner()), law, n, false);
  check_law(*make_cftp(of, {1, 2}, planner()), law, n, false);
}

TEST_CASE("the walk has its known weights, acceptance rate and mean") {
  const ChainPtr walk = chain("random_walk(5, up=0.4, down=0.5)");
  const Chain::Weights weights = *walk->exact_weights(8);
  const Vector known{0.502041, 0.551266, 0.642839, 0.834658, 1};
  for (size_t x = 0; x < known.size(); ++x) CHECK_NEAR(weights.w[x], known[x], 1e-6);
  CHECK_NEAR(weights.acceptance_rate, 0.615488, 1e-6);
  CHECK_NEAR(walk->truth(formula("x")).value, 1.5630652, 1e-7);
}

TEST_CASE("the samplers are exact for a monotone chain") {
  check_samplers(chain("random_walk(5, up=0.4, down=0.5)"), {1, 0.8, 0.64, 0.512, 0.4096}, 8,
                 50'000);
  Vector law;
  for (int x = 0; x <= 6; ++x)
    law.push_back(boost::math::beta(2.0 + x, 10.0 - x) / boost::math::beta(x + 1.0, 7.0 - x));
  check_samplers(chain("beta_binomial(6, 2, 4)"), law, 3, 50'000);
}

TEST_CASE("the samplers are exact for a chain that is neither reversible nor monotone") {
  const Matrix ring{
      {0.2, 0.7, 0.0, 0.1}, {0.1, 0.2, 0.7, 0.0}, {0.0, 0.1, 0.3, 0.6}, {0.5, 0.0, 0.2, 0.3}};
  Vector law{1, 0, 0, 0};
  for (int t = 0; t < 500; ++t) {
    const Vector before = std::exchange(law, Vector(4));
    for (size_t k = 0; k < 16; ++k) law[k % 4] += before[k / 4] * ring[k / 4][k % 4];
  }
  check_samplers(matrix_chain(ring), law, 6, 50'000);
}

TEST_CASE("the samplers are exact for a 3 x 3 Ising model") {
  for (const bool periodic : {false, true}) {
    Vector law;
    for (unsigned state = 0; state < 512; ++state) {
      const auto spin = [&](unsigned row, unsigned column) {
        if (!periodic && (row == 3 || column == 3)) return 0;
        return (state >> (row % 3 * 3 + column % 3) & 1U) != 0 ? 1 : -1;
      };
      double energy = 0;
      for (unsigned k = 0; k < 9; ++k)
        energy -= spin(k / 3, k % 3) * (0.3 + spin(k / 3 + 1, k % 3) + spin(k / 3, k % 3 + 1));
      law.push_back(std::exp(-0.15 * energy));
    }
    check_samplers(chain(fmt::format("ising(3, 3, 0.15, field=0.3, periodic={:d})", periodic)), law,
                   3, 40'000);
  }
}

TEST_CASE("a matrix that is not ergodic is refused with the reason") {
  CHECK_ERROR(matrix_chain({{0.5, 0.4}, {0.5, 0.5}}), "not stochastic", "state 0 sums to 0.9");
  CHECK_ERROR(matrix_chain({{1.5, -0.5}, {0.5, 0.5}}), "not stochastic", "-0.5");
  CHECK_ERROR(matrix_chain({{0.5, 0.5}, {1}}), "not square");
  CHECK_ERROR(matrix_chain({{0.5, 0.5}, {0, 1}}), "not irreducible",
              "state 0 cannot be reached from state 1");
  CHECK_ERROR(matrix_chain({{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}), "not aperiodic", "period is 3");
  CHECK_ERROR(chain("isng(3, 3, 0.2)"), "did you mean \"ising\"");
}

}  // namespace
}  // namespace salvage::test
