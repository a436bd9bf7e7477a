// R's densities and distribution functions, with R's names, order and defaults.
#include "core/functions/builtin.hpp"
#include "core/functions/laws.hpp"

namespace salvage {
namespace {

using law::Law;

// The point is operand 0.
struct RLaw {
  std::string_view name, parameters;
  Law (*make)(Operands&);
};

template <Law (*standard)(law::Point)>
Law located(Operands& a) {
  return law::scaled(standard((a[0] - a[1]) / a.positive(2)), a[2]);
}

void central(Operands& a, size_t ncp) {
  if (a.has(ncp) && !a[ncp].is(0))
    throw a.error("this argument is ncp, and salvage lacks the noncentral laws",
                  "for the logarithm write log=TRUE; for a location m and a scale s write "
                  "dt((x - m)/s, df)/s");
}

void one_of(Operands& a, size_t first, const std::string& names, bool is_needed) {
  if (a.has(first) != a.has(first + 1) || (!is_needed && !a.has(first))) return;
  throw a.error(fmt::format("it takes one of {}", names), "give just one, by name");
}

Law gamma(Operands& a) {
  one_of(a, 2, "rate and scale", false);
  const Expr rate = a.has(3) ? 1 / a.positive(3) : a.has(2) ? a.positive(2) : 1;
  return law::gamma(a[0], a.positive(1), rate);
}

Law negative_binomial(Operands& a) {
  one_of(a, 2, "prob and mu", true);
  const Expr size = a.positive(1);
  if (a.has(2)) return law::negative_binomial(a.whole_if_known(0), size, a.probability(2));
  return law::negative_binomial_by_mean(a.whole_if_known(0), size, a.not_negative(3));
}

constexpr auto entries = std::to_array<RLaw>({
    {"norm", "mean=0 sd=1", located<law::normal>},
    {"cauchy", "location=0 scale=1", located<law::cauchy>},
    {"logis", "location=0 scale=1", located<law::logistic>},
    {"lnorm", "meanlog=0 sdlog=1",
     [](Operands& a) { return law::lognormal(a[0], a[1], a.positive(2)); }},
    {"t", "df ncp=",
     [](Operands& a) {
       central(a, 2);
       return law::student_t(a[0], a.positive(1));
     }},
    {"unif", "min=0 max=1",
     [](Operands& a) {
       return law::uniform(a[0], a[1], a.require(2, less_equal(a[1], a[2]), "above min"));
     }},
    {"beta", "shape1 shape2 ncp=",
     [](Operands& a) {
       central(a, 3);
       return law::beta(a[0], a.positive(1), a.positive(2));
     }},
    {"gamma", "shape rate= scale=", gamma},
    {"exp", "rate=1", [](Operands& a) { return law::exponential(a[0], a.positive(1)); }},
    {"weibull", "shape scale=1",
     [](Operands& a) { return law::weibull(a[0], a.positive(1), a.positive(2)); }},
    {"chisq", "df ncp=",
     [](Operands& a) {
       central(a, 2);
       return law::gamma(a[0], a.positive(1) / 2, 0.5);
     }},
    {"f", "df1 df2 ncp=",
     [](Operands& a) {
       central(a, 3);
       return law::f(a[0], a.positive(1), a.positive(2));
     }},
    {"pois", "lambda",
     [](Operands& a) { return law::poisson(a.whole_if_known(0), a.not_negative(1)); }},
    {"binom", "size prob|p",
     [](Operands& a) { return law::binomial(a.whole_if_known(0), a.count(1), a.probability(2)); }},
    {"geom", "prob|p",
     [](Operands& a) { return law::geometric(a.whole_if_known(0), a.probability(1)); }},
    {"nbinom", "size prob|p= mu=", negative_binomial},
    {"hyper", "m n k",
     [](Operands& a) {
       a.require(3, less_equal(a[3], a[1] + a[2]), "at most m + n");
       return law::hypergeometric(a.whole_if_known(0), a.count(1), a.count(2), a.count(3));
     }},
});

}  // namespace

std::vector<Builtin> r_densities() {
  std::vector<Builtin> all{{"qlogis", "p location=0 scale=1",
                            [](Operands& a) { return a[1] + a[2] * log_of(a[0] / (1 - a[0])); }}};
  for (const RLaw& entry : entries) {
    const auto finished = [](Operands& a, const Expr& value) {
      return a.flag(a.size() - 1) ? log_of(a.checked(value)) : a.checked(value);
    };
    all.push_back(
        {fmt::format("d{}", entry.name), fmt::format("x {} log=FALSE", entry.parameters),
         [=](Operands& a) { return finished(a, law::called_density(entry.make(a), a)); }});
    all.push_back({fmt::format("p{}", entry.name),
                   fmt::format("q {} lower.tail|lower=TRUE log.p|log=FALSE", entry.parameters),
                   [=](Operands& a) {
                     const Law made = entry.make(a);
                     if (!made.tail) throw lacking(a.call(), fmt::format("p{}", entry.name));
                     return finished(a, made.tail(!a.flag(a.size() - 2)));
                   }});
  }
  return all;
}

}  // namespace salvage
