#include "core/base/text.hpp"
#include "core/chain/chain.hpp"
#include "core/family/arguments.hpp"
#include "core/stats/special.hpp"

namespace salvage {
namespace {

size_t size_from(Arguments& args, const std::string& name, size_t least, size_t most,
                 std::optional<double> fallback = {}) {
  const double size = args.whole(name, fallback);
  args.require(size >= real(least) && size <= real(most), name, size,
               fmt::format("from {} to {}", least, most));
  return static_cast<size_t>(size);
}

// A step that would leave the range stays where it is.
ChainPtr random_walk(Arguments& args) {
  const size_t states = size_from(args, "states", 2, max_states);
  const double up = args.probability("up");
  const double down = args.probability("down");
  args.require(up + down <= 1 + 1e-15, "up + down", up + down, "at most 1");
  Matrix transitions(states, std::vector<double>(states));
  for (size_t x = 0; x < states; ++x) {
    transitions[x][x] = std::max(1 - up - down, 0.0);
    transitions[x][std::min(x + 1, states - 1)] += up;
    transitions[x][x == 0 ? 0 : x - 1] += down;
  }
  return matrix_chain(transitions, args.text());
}

// The Gibbs sampler p | x ~ beta(alpha + x, beta + n - x), x | p ~ binomial(n, p), with p
// integrated out.
ChainPtr beta_binomial(Arguments& args) {
  const size_t trials = size_from(args, "trials", 1, max_states - 1);
  const double n = real(trials);
  const double alpha = args.positive("alpha");
  const double beta = args.positive("beta");
  const auto log_beta = [](double a, double b) { return log_gamma(a) - log_gamma_ratio(b, a); };
  Matrix transitions(trials + 1);
  for (size_t x = 0; x <= trials; ++x) {
    const double a = alpha + real(x);
    const double b = beta + n - real(x);
    for (size_t next = 0; next <= trials; ++next) {
      const double y = real(next);
      transitions[x].push_back(
          std::exp(log_beta(a + y, b + n - y) - log_beta(a, b) - log_beta(y + 1, n - y + 1)) /
          (n + 1));
    }
  }
  return matrix_chain(transitions, args.text());
}

ChainPtr ising(Arguments& args) {
  IsingModel model{};
  model.rows = size_from(args, "rows", 1, 256);
  model.columns = size_from(args, "columns", 1, 256, real(model.rows));
  model.beta = args.number("beta");
  args.require(model.beta >= 0 && model.beta <= 4, "beta", model.beta, "from 0 to 4");
  model.field = args.number("field", 0);
  args.require(std::abs(model.field) <= 10, "field", model.field, "from -10 to 10");
  model.periodic = size_from(args, "periodic", 0, 1, 0) == 1;
  args.require(!model.periodic || std::min(model.rows, model.columns) >= 3, "the shorter side",
               real(std::min(model.rows, model.columns)), "at least 3 on a periodic grid");
  return ising_chain(model, args.text());
}

struct BuiltIn {
  std::string_view name, parameters;
  ChainPtr (*make)(Arguments&);
};

constexpr auto built_ins = std::to_array<BuiltIn>({
    {"random_walk", "states up down", random_walk},
    {"beta_binomial", "trials alpha beta", beta_binomial},
    {"ising", "rows columns beta field periodic", ising},
});

}  // namespace

ChainPtr make_chain(const Syntax& syntax, const Scope& scope, Planner& planner) {
  const BuiltIn* const built_in = find_named(built_ins, lower_case(syntax.name));
  if (built_in == nullptr) {
    throw bad_input(fmt::format("{}: unknown chain", syntax.text),
                    did_you_mean(syntax.name, names_of(built_ins)));
  }
  Arguments arguments(built_in->name, built_in->parameters, syntax, scope, planner);
  return built_in->make(arguments);
}

}  // namespace salvage
