#pragma once

#include "core/density/expectation.hpp"
#include "core/scheme/draws.hpp"

namespace salvage {

/// What a replication carries from one batch to the next, per lane. In the `along` layout only lane
/// 0 is used.
struct Memory {
  /// The acceptances still wanted, set by the caller. A costly scheme may skip what comes after.
  Lanes wanted{};
  Lanes state{};  ///< the scheme's own; 0 at the start
};

/// A way of making draws. It knows no estimator, and is shared by all threads.
class Scheme {
 public:
  virtual ~Scheme() = default;

  /// Writes the proposals at these positions, at most `batch_size` of them, with their w and flags.
  virtual void propose(const Positions& at, const Draws& out, Memory& memory) const = 0;

  /// The number of proposals of one replication, unless the design is `stopped`.
  [[nodiscard]] virtual uint64_t length(uint64_t /*key*/, uint64_t /*replication*/,
                                        uint64_t n) const {
    return n;
  }

  /// What the estimators estimate, where it can be computed.
  [[nodiscard]] virtual Truth truth(const Expr& h) const = 0;

  /// As Truth::infinite_moment, for w times h.
  [[nodiscard]] virtual int infinite_weighted_moment(const Expr& /*h*/) const { return 0; }

  /// The names of the columns that make up a point.
  [[nodiscard]] virtual std::vector<std::string> coordinates() const {
    std::vector<std::string> names;
    for (size_t i = 1; i <= dimension; ++i)
      names.push_back(dimension == 1 ? "x" : fmt::format("x{}", i));
    return names;
  }

  Provenance provenance;
  std::map<std::string, Expr> variables;  ///< the names that h may use
  size_t dimension = 1;                   ///< the columns that make up a point
  size_t columns = 1;                     ///< those, and any of the scheme's own
  Digest identity;                        ///< of its parsed content
  std::string description;
  double proposals_per_unit = 1;  ///< about how many proposals each unit of n takes
  double cost = 5;                ///< about how many nanoseconds a proposal takes
  bool has_memory = false;        ///< its batches must be drawn in order
};

using SchemePtr = std::shared_ptr<const Scheme>;

}  // namespace salvage
