#pragma once

#include "salvage/context.hpp"
#include "salvage/format.hpp"
#include "salvage/problem.hpp"

namespace salvage {

struct BoundRequest {
  Problem problem{};  ///< it must give no bound
  bool chart = false;
};

/// docs/bounds.md explains the fields. A number that is unknown is NaN.
struct BoundResult {
  enum class Status { finite, unbounded, support_mismatch };
  Status status = Status::finite;
  std::string message{};  ///< what was proved, or why there is no bound
  std::string remedy{};   ///< what would work, if there is none
  std::string target{}, proposal{};
  std::vector<std::pair<std::string, double>> parameters{};  ///< the tuned ones
  double log_bound = 0;
  std::vector<double> argmax{};
  std::vector<std::string> variables{};  ///< the target's own names for them, if any
  double acceptance = 0;
  double log_acceptance = 0;  ///< which does not underflow; known only if the rate is exact
  bool acceptance_is_exact = false;
  bool certified = false;
  std::string chart{};  ///< f/g as SVG, if that was asked for and there is something to draw

  [[nodiscard]] std::string status_name() const;    ///< as in the JSON
  [[nodiscard]] std::string whole_message() const;  ///< with the remedy
  [[nodiscard]] double bound() const;               ///< NaN where a double cannot hold it
  [[nodiscard]] std::string render(Format format) const;
};

/// Finds the least M with f <= M g. That there is none is a result, not an error.
BoundResult bound(const BoundRequest& request, const Context& context = {});

}  // namespace salvage
