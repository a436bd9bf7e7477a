// The methods of scipy.stats, with SciPy's names, order and defaults: shapes, loc, and then scale.
#include "core/functions/builtin.hpp"
#include "core/functions/laws.hpp"

namespace salvage {
namespace {

using law::Law;
using law::Point;

// Of the standard member. Its shapes are the operands from 1 on.
struct ScipyLaw {
  std::string_view name, shapes;
  Law (*make)(Point, Operands&);
};

template <Law (*standard)(Point)>
Law shapeless(Point z, Operands& /*a*/) {
  return standard(z);
}

template <Law (*standard)(Point)>
Law folded(Point z, Operands& /*a*/) {
  return {standard(z).log_density + std::numbers::ln2, less_equal(0, z)};
}

constexpr auto continuous = std::to_array<ScipyLaw>({
    {"norm", "", shapeless<law::normal>},
    {"cauchy", "", shapeless<law::cauchy>},
    {"laplace", "", shapeless<law::laplace>},
    {"logistic", "", shapeless<law::logistic>},
    {"gumbel_r", "", shapeless<law::gumbel>},
    {"rayleigh", "", shapeless<law::rayleigh>},
    {"halfnorm", "", folded<law::normal>},
    {"halfcauchy", "", folded<law::cauchy>},
    {"t", "df", [](Point z, Operands& a) { return law::student_t(z, a.positive(1)); }},
    {"vonmises", "kappa",
     [](Point z, Operands& a) { return law::von_mises(z, a.not_negative(1)); }},
    {"uniform", "", [](Point z, Operands&) { return law::uniform(z, 0, 1); }},
    {"beta", "a b",
     [](Point z, Operands& a) { return law::beta(z, a.positive(1), a.positive(2)); }},
    {"triang", "c",
     [](Point z, Operands& a) { return law::triangular(z, 0, a.probability(1), 1); }},
    {"gamma", "a", [](Point z, Operands& a) { return law::gamma(z, a.positive(1), 1); }},
    {"chi2", "df", [](Point z, Operands& a) { return law::gamma(z, a.positive(1) / 2, 0.5); }},
    {"invgamma", "a", [](Point z, Operands& a) { return law::inverse_gamma(z, a.positive(1), 1); }},
    {"invgauss", "mu",
     [](Point z, Operands& a) { return law::inverse_gaussian(z, a.positive(1), 1); }},
    {"f", "dfn dfd", [](Point z, Operands& a) { return law::f(z, a.positive(1), a.positive(2)); }},
    {"expon", "", [](Point z, Operands&) { return law::exponential(z, 1); }},
    {"weibull_min", "c", [](Point z, Operands& a) { return law::weibull(z, a.positive(1), 1); }},
    {"lognorm", "s", [](Point z, Operands& a) { return law::lognormal(z, 0, a.positive(1)); }},
    {"pareto", "b", [](Point z, Operands& a) { return law::pareto(z, a.positive(1), 1); }},
});

constexpr auto discrete = std::to_array<ScipyLaw>({
    {"poisson", "mu", [](Point k, Operands& a) { return law::poisson(k, a.not_negative(1)); }},
    {"binom", "n p",
     [](Point k, Operands& a) { return law::binomial(k, a.count(1), a.probability(2)); }},
    {"bernoulli", "p", [](Point k, Operands& a) { return law::binomial(k, 1, a.probability(1)); }},
    {"geom", "p", [](Point k, Operands& a) { return law::geometric(k - 1, a.probability(1)); }},
    {"nbinom", "n p",
     [](Point k, Operands& a) {
       return law::negative_binomial(k, a.positive(1), a.probability(2));
     }},
    {"hypergeom", "M n N",
     [](Point k, Operands& a) {
       for (const size_t i : {2U, 3U}) a.require(i, less_equal(a[i], a[1]), "at most M");
       return law::hypergeometric(k, a.count(2), a.count(1) - a[2], a.count(3));
     }},
    {"randint", "low high",
     [](Point k, Operands& a) {
       a.require(2, less(a.whole_if_known(1), a.whole_if_known(2)), "above low");
       return law::discrete_uniform(k, a[1], a[2] - 1);
     }},
    {"zipf", "a",
     [](Point k, Operands& a) {
       return law::zipf(k, a.require(1, less_equal(1, a[1]), "above 1"));
     }},
});

void add_methods(std::vector<Builtin>& all, std::string_view name, const std::string& parameters,
                 std::string_view density, const std::function<Law(Operands&)>& make) {
  for (const std::string_view method : {density, {"cdf"}, {"sf"}}) {
    const auto value = [=](Operands& a) {
      const Law made = make(a);
      if (method == density) return a.checked(law::called_density(made, a));
      if (!made.tail) throw lacking(a.call(), fmt::format("{}.{}", name, method));
      return a.checked(made.tail(method == "sf"));
    };
    all.push_back({fmt::format("{}.{}", name, method), parameters, value});
    all.push_back({fmt::format("{}.log{}", name, method), parameters,
                   [=](Operands& a) { return log_of(value(a)); }});
  }
}

}  // namespace

std::vector<Builtin> scipy_densities() {
  std::vector<Builtin> all{
      {"ndtr", "x", [](Operands& a) { return law::normal(a[0]).tail(false); }},
      {"log_ndtr", "x", [](Operands& a) { return log_of(law::normal(a[0]).tail(false)); }}};
  for (const ScipyLaw& entry : continuous) {
    add_methods(all, entry.name, fmt::format("x {} loc=0 scale=1", entry.shapes), "pdf",
                [=](Operands& a) {
                  const Expr scale = a.positive(a.size() - 1);
                  return law::scaled(entry.make((a[0] - a[a.size() - 2]) / scale, a), scale);
                });
  }
  for (const ScipyLaw& entry : discrete) {
    add_methods(all, entry.name, fmt::format("k {} loc=0", entry.shapes), "pmf",
                [=](Operands& a) { return entry.make(a.whole_if_known(0) - a[a.size() - 1], a); });
  }
  return all;
}

}  // namespace salvage
