#include "core/family/catalogue.hpp"

#include "core/base/text.hpp"
#include "core/family/families.hpp"
#include "core/language/vocabulary.hpp"
#include "core/steps/piecewise.hpp"

namespace salvage {
namespace {

constexpr auto families = std::to_array<Family>({
    {"normal", "mean sd", family::normal},
    {"student_t", "df loc scale", family::student_t},
    {"cauchy", "loc scale", family::cauchy},
    {"laplace", "loc scale", family::laplace},
    {"logistic", "loc scale", family::logistic},
    {"gumbel", "loc scale", family::gumbel},
    {"uniform", "lower upper", family::uniform},
    {"beta", "alpha beta", family::beta},
    {"triangular", "lower mode upper", family::triangular},
    {"von_mises", "mean kappa", family::von_mises},
    {"gamma", "shape rate= scale=", family::gamma},
    {"exponential", "rate= scale= loc=", family::exponential},
    {"weibull", "shape scale", family::weibull},
    {"lognormal", "meanlog sdlog", family::lognormal},
    {"pareto", "shape scale", family::pareto},
    {"chi_squared", "df", family::chi_squared},
    {"inverse_gamma", "shape scale=", family::inverse_gamma},
    {"inverse_gaussian", "mean shape", family::inverse_gaussian},
    {"f", "df1 df2", family::f},
    {"rayleigh", "scale", family::rayleigh},
    {"poisson", "mean", family::poisson},
    {"binomial", "trials p", family::binomial},
    {"geometric", "p", family::geometric},
    {"negative_binomial", "successes p", family::negative_binomial},
    {"hypergeometric", "good bad draws", family::hypergeometric},
    {"zipf", "exponent", family::zipf},
    {"discrete_uniform", "lower upper", family::discrete_uniform},
    {"categorical", "probs start", family::categorical},
    {"tabulated", "xs ys", family::tabulated},
    {"histogram", "lowers uppers counts", family::histogram},
    {"mvnormal", "mean cov", family::mvnormal},
    {"mvt", "df loc scale", family::mvt},
    {"truncated", "distribution lower upper", family::truncated},
    {"mixture", "...", family::mixture},
    {"product", "...", family::product},
    {"density", "formula lower upper variables=", family::density},
    {"log_density", "formula lower upper variables=", family::log_density},
    {"mass", "formula lower upper variables=", family::mass},
});

struct Synonym {
  std::string_view name, family;
};

// Only names whose parameters mean the same wherever they come from.
constexpr auto synonyms = std::to_array<Synonym>({
    {"norm", "normal"},
    {"gaussian", "normal"},
    {"t", "student_t"},
    {"student", "student_t"},
    {"studentt", "student_t"},
    {"chisq", "chi_squared"},
    {"chi2", "chi_squared"},
    {"invgamma", "inverse_gamma"},
    {"vonmises", "von_mises"},
});

}  // namespace

const Family& family_of(const Syntax& syntax) {
  const std::string name = lower_case(syntax.name);
  const Synonym* synonym = find_named(synonyms, name);
  if (const Family* family = find_named(families, synonym != nullptr ? synonym->family : name)) {
    return *family;
  }
  // R's dnorm(0, 1) is meant for a family, and dnorm(x) for a formula.
  const bool is_of_r =
      name.starts_with('d') && is_function("p" + name.substr(1)) && !mentions_name(syntax, "x");
  if (name.empty() || (is_function(syntax.name) && !is_of_r) || name == "x") {
    throw bad_input(syntax.text + " is a formula, not a distribution",
                    fmt::format("write density({}), or name a family such as normal(0, 1){}",
                                syntax.text, name == "exp" ? " or exponential(rate=1)" : ""));
  }
  // R puts d or r in front: dnorm, rgamma.
  const std::string stem =
      name.size() > 3 && (name[0] == 'd' || name[0] == 'r') ? name.substr(1) : name;
  const std::vector<std::string> known = names_of(families);
  const auto whole =
      std::find_if(known.begin(), known.end(), [&](const auto& k) { return k.starts_with(stem); });
  throw bad_input(fmt::format("{}: unknown distribution \"{}\"", syntax.text, excerpt(syntax.name)),
                  did_you_mean(whole != known.end() && stem.size() >= 3 ? *whole : name, known));
}

Distribution make_distribution(const Syntax& syntax, const Scope& scope, Planner& planner,
                               MassWanted mass) {
  const Family& family = family_of(syntax);
  Arguments arguments(family.name, family.parameters, syntax, scope, planner);
  arguments.mass = mass;
  Distribution made = family.make(arguments);
  made.density.guard = both(inside(made.support), made.density.guard);
  made.text = arguments.text();
  made.identity = arguments.identity();
  return made;
}

Distribution family::univariate(const Axis& support, const Expr& log_density,
                                const std::function<Expr(Recipe&)>& draw) {
  Ranges ranges({support});
  return {.support = {support},
          .density = as_log(log_density, ranges),
          .draw = [draw](Recipe& recipe) { return std::vector{draw(recipe)}; }};
}

Distribution family::by_steps(const Arguments& args, const Axis& support, const Expr& log_density) {
  Distribution made = univariate(support, log_density, {});
  made.density.guard = both(inside(made.support), made.density.guard);
  made.identity = args.identity();
  return with_step_sampler(made);
}

}  // namespace salvage
