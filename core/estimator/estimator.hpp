#pragma once

#include "core/estimator/run.hpp"

namespace salvage {

/// Turns the draws of a run into one estimator's weights. Each thread has its own.
class Weigher {
 public:
  virtual ~Weigher() = default;
  /// Looks at a run before any of its tiles is weighed.
  virtual void prepare(Run& /*run*/) {}
  /// The weights of a tile, before the divisor: in `space`, or a column of the tile itself.
  virtual const double* weigh(const Tile& tile, double* space) const = 0;
};

/// Weighs each draw by its w.
class Chances final : public Weigher {
  const double* weigh(const Tile& tile, double* /*space*/) const override { return tile.w; }
};

/// An estimate D has the squared standard error sum(y^2) / divisor^2, where over the draws
/// y = (w_h w + flag_h A)(h - centre) + w w + flag A + constant.
struct Influence {
  double w_h = 0, flag_h = 0, centre = 0, w = 0, flag = 0, constant = 0;
  double inflation = 1;  ///< a factor on the sum
};

/// What an Influence is made from.
struct RunSummary {
  double estimate, n, rejected, acceptance_rate;
  double spread;    ///< sum of w (1 - w)
  double spread_h;  ///< sum of w (1 - w) h
};

struct Estimator {
  enum class Divisor { acceptances, proposals, own_sum };
  enum Need : unsigned { w = 1, flags = 2, rate = 4, conditioning = 8, stopping = 16 };

  std::string_view name;
  std::string_view summary;
  unsigned needs;
  Divisor divisor;
  std::unique_ptr<Weigher> (*make)(const Provenance&);
  Influence (*influence)(const RunSummary&);

  /// Why it is not valid for such draws; empty if it is.
  [[nodiscard]] std::string objection(const Provenance& provenance) const;
};

using Estimators = std::vector<const Estimator*>;

const Estimators& all_estimators();
/// Plain averaging, against which the others are scored.
const Estimator& baseline_estimator();
/// The estimators, and after them the baseline if it is not among them.
Estimators with_baseline(Estimators estimators);
size_t place_of_baseline(const Estimators& estimators);

/// The named estimators, or with no names the default ones. One that is unknown or not valid for
/// such draws is an error.
Estimators choose_estimators(const std::vector<std::string>& names, const Provenance& provenance);

}  // namespace salvage
