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
  double inflation = 1;    ///< a factor on the sum
  double least_draws = 2;  ///< one draw tells nothing of a spread about its own mean
};

/// What an Influence is made from.
struct RunSummary {
  double estimate, n, rejected, acceptance_rate;
  double weight;    ///< the sum of the weights, before the divisor
  double spread;    ///< sum of w (1 - w)
  double spread_h;  ///< sum of w (1 - w) h
};

/// How one estimator is computed under one design.
struct Method {
  enum class Divisor { acceptances, proposals, own_sum };

  std::vector<Need> needs;
  Divisor divisor;
  std::unique_ptr<Weigher> (*make)(const Provenance&);
  Influence (*influence)(const RunSummary&);  ///< null if one run gives no standard error
  bool is_unbiased = true;

  [[nodiscard]] bool uses(Need need) const {
    return std::find(needs.begin(), needs.end(), need) != needs.end();
  }
};

struct Estimator {
  std::string_view name;
  std::string_view summary;
  std::map<Design, const Method*> methods;  ///< it is refused under any other design

  /// Why it is not valid for such draws, if it is not.
  [[nodiscard]] std::optional<std::string> objection(const Provenance& provenance) const;
  /// It must be valid for them.
  [[nodiscard]] const Method& method(const Provenance& provenance) const {
    return *methods.at(provenance.design);
  }
};

using Estimators = std::vector<const Estimator*>;

Estimators all_estimators();
/// Plain averaging, against which the others are scored.
const Estimator& baseline_estimator();
/// The estimators, and after them the baseline if it is not among them.
Estimators with_baseline(Estimators estimators);
size_t place_of_baseline(const Estimators& estimators);

/// The named estimators, or with no names the default ones. One that is unknown or not valid for
/// such draws is an error.
Estimators choose_estimators(const std::vector<std::string>& names, const Provenance& provenance);

}  // namespace salvage
