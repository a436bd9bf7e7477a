#pragma once

#include "core/envelope/ratio_search.hpp"
#include "core/scheme/batch_accept_reject.hpp"
#include "runner/call/call.hpp"
#include "runner/suite/formulas.hpp"

namespace salvage {

inline bool has_code(const Problem& problem) {
  return std::holds_alternative<BatchTarget>(problem.target) || problem.code_proposal;
}

/// A target and a proposal of which one at least is code, and their bound, which may not exist.
class CodePair {
 public:
  /// With no bound given, one is searched for.
  CodePair(const Problem& problem, std::optional<double> log_bound, const Scope& scope,
           Planner& planner, Call& call);

  /// Why there is no bound.
  [[nodiscard]] Error refusal() const;
  /// With this bound, and ready to draw within the call.
  [[nodiscard]] SchemePtr scheme(double log_bound, Call& call, Call::Sharing sharing) const;

  [[nodiscard]] const PointSource& source() const { return *source_; }
  [[nodiscard]] bool needs_caller() const {
    return target.log_density.calling_thread_only || (proposal_ && proposal_->needs_caller());
  }

  BatchTarget target;
  std::string target_text = "a function";
  Bound bound;
  double log_mean_ratio = unknown;  ///< roughly, where the bound was searched for
  bool is_searched = false;

 private:
  void fit(const Problem& problem, std::optional<double> log_bound, Planner& planner, Call& call);
  void take_formula(const Formula& formula, const Scope& scope, Planner& planner);
  void take_proposal(const Problem& problem, const Scope& scope, Planner& planner, Call& call);
  void compare(const Problem& problem, std::optional<double> log_bound, Planner& planner,
               Call& call);
  [[nodiscard]] PointSource connected_source(Call& call, Call::Sharing sharing) const;

  std::optional<BatchProposal> proposal_;
  std::optional<PointSource> source_;
  std::optional<FittedMixture> fitted_;
  std::vector<std::string> variables_;
  Box limits_;
};

}  // namespace salvage
