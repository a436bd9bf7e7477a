// Families on the integers.
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <numeric>

#include "core/family/families.hpp"
#include "core/sampler/alias_table.hpp"
#include "core/stats/special.hpp"

namespace salvage::family {
namespace {

// Beyond this, rounding in log x! would show in w.
constexpr double max_count = 1e9;

Expr log_factorial(const Expr& k) { return call(Op::lgamma, k + 1); }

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
    for (size_t j = 0; j < rows_for(at.count) * lane_count; ++j)
      out[0][j] = real(table_.pick(u[j]).index);
  }

 private:
  AliasTable table_;
};

}  // namespace

Distribution poisson(Arguments& args) {
  const double mean = args.positive("mean");
  args.require(mean <= max_count, "mean", mean, "at most 1e9");
  return univariate({0, infinity, true}, x() * std::log(mean) - mean - log_factorial(x()),
                    from_boost(boost::random::poisson_distribution<std::int64_t>(mean),
                               std::ceil(mean + 40 * std::sqrt(mean) + 200)));
}

Distribution binomial(Arguments& args) {
  const double trials = args.whole("trials");
  args.require(trials >= 1 && trials <= max_count, "trials", trials, "from 1 to 1e9");
  const double p = args.probability("p");
  return univariate({0, trials, true},
                    log_gamma(trials + 1) - log_factorial(x()) - log_factorial(trials - x()) +
                        x() * std::log(p) + (trials - x()) * std::log1p(-p),
                    from_boost(boost::random::binomial_distribution<std::int64_t>(
                                   static_cast<std::int64_t>(trials), p),
                               trials));
}

Distribution geometric(Arguments& args) {
  const double p = args.probability("p");
  args.require(p >= 1e-12, "p", p, "at least 1e-12");
  return univariate({0, infinity, true}, std::log(p) + x() * std::log1p(-p), [=](Recipe& recipe) {
    return call(Op::floor, log_of(recipe.uniform()) * (1 / std::log1p(-p)));
  });
}

Distribution discrete_uniform(Arguments& args) {
  const double lower = args.whole("lower");
  const double upper = args.whole("upper");
  const double count = upper - lower + 1;
  args.require(count >= 1 && count <= 1e12, "upper", upper,
               fmt::format("from lower = {} to 1e12 above it", lower));
  return univariate({lower, upper, true}, -std::log(count), [=](Recipe& recipe) {
    return lower + call(Op::floor, count * recipe.uniform());
  });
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
                 [=](Recipe& recipe) {
                   return start + recipe.draws_of(std::make_shared<IndexSampler>(probs))[0];
                 });
  result.density.guard = less(0, Expr::lookup(possible, x() - start));
  return result;
}

}  // namespace salvage::family
