// Families on the integers.
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <numeric>

#include "core/family/families.hpp"
#include "core/sampler/alias_table.hpp"

namespace salvage::family {
namespace {

// Beyond this, rounding in log x! would show in w.
constexpr double max_count = 1e9;

template <class Variate>
std::function<Expr(Recipe&)> from_boost(const Variate& variate, double most) {
  return [=](Recipe& recipe) {
    const auto draw = [=](Stream& stream) { return std::min(real(variate(stream)), most); };
    return recipe.draws_of(scalar_sampler(draw, {0, most, true}))[0];
  };
}

class IndexSampler final : public PointSampler {
 public:
  explicit IndexSampler(const std::vector<double>& weights) : table_(weights) {
    reach = {{0, real(weights.size() - 1), true}};
    work_each = work::table_draw;
  }

  void draw(const Positions& at, uint32_t /*first_block*/, const double* u,
            double* const* out) const override {
    const AliasTable::Picks picks = table_.pick(u, at.count);
    for (size_t j = 0; j < rows_for(at.count) * lane_count; ++j) out[0][j] = real(picks.indices[j]);
  }

 private:
  AliasTable table_;
};

}  // namespace

Expr weighted_index(const std::vector<double>& weights, Recipe& recipe) {
  return recipe.draws_of(std::make_shared<IndexSampler>(weights))[0];
}

Distribution poisson(Arguments& args) {
  const double mean = args.positive("mean");
  args.require(mean <= max_count, "mean", mean, "at most 1e9");
  return univariate({0, infinity, true}, law::poisson(x(), mean).log_density,
                    from_boost(boost::random::poisson_distribution<std::int64_t>(mean),
                               std::ceil(mean + 40 * std::sqrt(mean) + 200)));
}

Distribution binomial(Arguments& args) {
  const double trials = args.whole("trials");
  args.require(trials >= 1 && trials <= max_count, "trials", trials, "from 1 to 1e9");
  const double p = args.probability("p");
  return univariate({0, trials, true}, law::binomial(x(), trials, p).log_density,
                    from_boost(boost::random::binomial_distribution<std::int64_t>(
                                   static_cast<std::int64_t>(trials), p),
                               trials));
}

Distribution geometric(Arguments& args) {
  const double p = args.probability("p");
  args.require(p >= 1e-12, "p", p, "at least 1e-12");
  return univariate({0, infinity, true}, law::geometric(x(), p).log_density, [=](Recipe& recipe) {
    return call(Op::floor, log_of(recipe.uniform()) * (1 / std::log1p(-p)));
  });
}

Distribution discrete_uniform(Arguments& args) {
  const double lower = args.whole("lower");
  const double upper = args.whole("upper");
  const double count = upper - lower + 1;
  args.require(count >= 1 && count <= 1e12, "upper", upper,
               fmt::format("from lower = {} to 1e12 above it", lower));
  return univariate(
      {lower, upper, true}, law::discrete_uniform(x(), lower, upper).log_density,
      [=](Recipe& recipe) { return lower + call(Op::floor, count * recipe.uniform()); });
}

Distribution categorical(Arguments& args) {
  const std::vector<double> probs = args.list("probs");
  const double start = args.whole("start", 0);
  const double total = std::accumulate(probs.begin(), probs.end(), 0.0);
  std::vector<double> logs;
  std::vector<double> possible;
  for (const double p : probs) {
    args.require(p >= 0 && std::isfinite(p), "one of probs", p, "finite and at least 0");
    logs.push_back(p > 0 ? std::log(p / total) : 0);
    possible.push_back(real(p > 0));
  }
  args.require(total > 0 && std::isfinite(total), "the sum of probs", total, "positive");
  Distribution result =
      univariate({start, start + real(probs.size() - 1), true}, Expr::lookup(logs, x() - start),
                 [=](Recipe& recipe) { return start + weighted_index(probs, recipe); });
  result.density.guard = less(0, Expr::lookup(possible, x() - start));
  return result;
}

Distribution negative_binomial(Arguments& args) {
  const double successes = args.positive("successes");
  const double p = args.probability("p");
  args.require(p >= 1e-12, "p", p, "at least 1e-12");
  const double mean = successes * (1 - p) / p;
  args.require(mean <= 1e13 && std::min(mean, successes) <= max_count, "the mean", mean,
               "at most 1e13, or 1e9 if there are more successes than that");
  return by_steps(args, {0, infinity, true}, law::negative_binomial(x(), successes, p).log_density);
}

Distribution hypergeometric(Arguments& args) {
  const double good = args.whole("good");
  const double bad = args.whole("bad");
  const double draws = args.whole("draws");
  args.require(good >= 0, "good", good, "at least 0");
  args.require(bad >= 0, "bad", bad, "at least 0");
  args.require(draws >= 0 && draws <= std::min(good + bad, max_count), "draws", draws,
               "from 0 to good + bad, and at most 1e9");
  return by_steps(args, {std::max(draws - bad, 0.0), std::min(draws, good), true},
                  law::hypergeometric(x(), good, bad, draws).log_density);
}

Distribution zipf(Arguments& args) {
  const double exponent = args.positive("exponent");
  args.require(exponent > 1, "exponent", exponent, "above 1");
  return by_steps(args, {1, infinity, true}, law::zipf(x(), exponent).log_density);
}

}  // namespace salvage::family
