#pragma once

#include "core/integral/expectation.hpp"
#include "core/language/scope.hpp"

namespace salvage {

/// A finite, ergodic Markov chain with a coupling of all its states. State 0 is its lowest.
class Chain {
 public:
  virtual ~Chain() = default;

  struct Attempt {
    size_t state;      ///< where the forward run ended, if the states are few enough to number
    bool accepted;     ///< whether the first backward coupling brought every state to 0
    size_t successes;  ///< how many did, the first included
  };
  /// One attempt of Fill's sampler, with `couplings` further backward couplings on the same path.
  virtual Attempt attempt(size_t steps, size_t couplings, Stream& stream, double* point) const = 0;

  struct Segment {
    Stream stream;
    size_t steps;
  };
  /// Runs every state through the segments, and tells whether they all end at one, which is
  /// `point`.
  virtual bool coalesces(std::span<Segment> segments, double* point) const = 0;

  struct Weights {
    std::vector<double> w;  ///< by state
    double acceptance_rate = unknown;

    void fields(Fields& field) {
      field("w", w);
      field("acceptance_rate", acceptance_rate);
    }
  };
  /// The chance that an attempt is accepted given where it ends, unless that is too costly to
  /// compute.
  [[nodiscard]] virtual std::optional<Weights> exact_weights(size_t steps) const = 0;

  /// The mean of h under the stationary law.
  [[nodiscard]] virtual Truth truth(const Expr& h) const = 0;

  std::vector<std::string> coordinates{"x"};
  std::string text;
  Digest identity;
  size_t uniforms_per_step = 1;
  double step_work = work::chain_step;  ///< the units of work in a step of the coupling
};

using ChainPtr = std::shared_ptr<const Chain>;
using Matrix = std::vector<std::vector<double>>;

inline constexpr size_t max_states = 1000;

/// A chain from its transition probabilities. It is an error, with the reason, unless they are
/// stochastic, irreducible and aperiodic.
ChainPtr matrix_chain(Matrix transitions, const std::string& text = "");

struct IsingModel {
  size_t rows, columns;
  double beta, field;
  bool periodic;
};
ChainPtr ising_chain(const IsingModel& model, const std::string& text);

/// A built-in chain, such as random_walk(5, up=0.4, down=0.5).
ChainPtr make_chain(const Syntax& syntax, const Scope& scope, Planner& planner);

}  // namespace salvage
