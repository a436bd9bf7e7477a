#pragma once

#include "core/base/function_ref.hpp"
#include "core/integral/expectation.hpp"
#include "core/language/scope.hpp"
#include "core/scheme/draws.hpp"

namespace salvage {

/// What a replication carries from one batch to the next, per lane. In the `along` layout only lane
/// 0 is used.
struct Carry {
  /// The acceptances still wanted, set by the caller. A costly scheme may skip what comes after.
  Lanes wanted{};
  Lanes state{};  ///< the scheme's own; 0 at the start
};

/// A way of making draws. It knows no estimator, and is shared by all threads.
class Scheme {
 public:
  virtual ~Scheme() = default;

  /// Writes the proposals at these positions, at most `largest_batch` of them, with their w and
  /// flags.
  virtual void propose(const Positions& at, const Draws& out, Carry& carry) const = 0;

  /// The number of proposals of one replication, unless it stops at its n-th acceptance.
  [[nodiscard]] virtual uint64_t length(uint64_t /*key*/, uint64_t /*replication*/,
                                        uint64_t n) const {
    return n;
  }

  /// What the estimators estimate, where it can be computed.
  [[nodiscard]] virtual Truth truth(const Expr& h, Planner& planner) const = 0;

  /// As Truth::infinite_moment, for w times h.
  [[nodiscard]] virtual int infinite_weighted_moment(const Expr& /*h*/,
                                                     Planner& /*planner*/) const {
    return 0;
  }

  /// What the user should hear of this h, or without one of the draws themselves; or nothing.
  [[nodiscard]] virtual std::string caution(const std::optional<Expr>& /*h*/,
                                            Planner& /*planner*/) const {
    return "";
  }

  /// Makes its points those of a box, with these names or else the usual ones.
  void set_points(const Box& of_points, const std::vector<std::string>& names = {});

  /// The names of the columns that make up a point.
  [[nodiscard]] virtual std::vector<std::string> coordinates() const;

  /// The scope with the names that h may use.
  [[nodiscard]] Scope with_variables(Scope scope) const;

  /// The chance that the proposal of this step, from 1, is accepted; NaN if it is not known. For a
  /// scheme with memory, that is within the first draw.
  [[nodiscard]] virtual double acceptance_at(uint64_t /*step*/) const { return unknown; }

  /// Whether it is proved that n acceptances may never come.
  [[nodiscard]] virtual bool may_never_end(uint64_t /*n*/) const { return false; }

  /// The limit on a replication's proposals where the user sets none.
  [[nodiscard]] virtual double default_limit(uint64_t n) const;

  /// What to do when that limit, which the user knows by this name, is too low.
  [[nodiscard]] virtual std::string limit_advice(std::string_view limit) const;

  /// About what share of the proposals a run that stops at its n-th acceptance keeps.
  [[nodiscard]] double rough_acceptance() const {
    return stops_at_nth_acceptance ? 1 / proposals_per_unit : 1;
  }

  Provenance provenance;
  std::map<std::string, Expr> variables;  ///< the names that h may use
  std::vector<std::string> own_names;     ///< the user's, of the coordinates
  Box support;                            ///< of the points, if it is known
  size_t dimension = 1;                   ///< the columns that make up a point
  size_t columns = 1;                     ///< those, and any of the scheme's own
  Digest identity;                        ///< of its parsed content
  std::string description;
  std::string notice;                   ///< what the user should hear before it runs
  std::string unmeasured;               ///< why proposals_per_unit means nothing; empty if it does
  double proposals_per_unit = 1;        ///< about how many proposals each unit of n takes
  double work_each = 0;                 ///< the units of work that a proposal takes
  bool stops_at_nth_acceptance = true;  ///< or else after length() proposals
  bool has_dependent_draws = false;     ///< so a replication is read whole, as one tile
  bool has_searched_bound = false;
  bool shows_w = true;  ///< in a list of its draws, if it has w at all
  size_t largest_batch = batch_size;
  bool calls_user_code = false;  ///< so no proposal is drawn twice, or ahead of its turn
  bool has_memory = false;       ///< its batches must be drawn in order
};

/// For schemes that propose one at a time: calls propose_one(j, rejections since the last
/// acceptance) for each position that is still wanted, and sets the flags from what it returns.
void for_each_wanted(const Positions& at, const Draws& out, Carry& carry,
                     FunctionRef<bool(size_t, uint64_t)> propose_one);

using SchemePtr = std::shared_ptr<const Scheme>;

}  // namespace salvage
