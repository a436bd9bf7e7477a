// Self-normalised importance sampling: every proposal, weighted by its w.
#include "core/estimator/methods.hpp"

namespace salvage::method {
namespace {

Influence snis_influence(const RunSummary& run) { return {.w_h = 1, .centre = run.estimate}; }

}  // namespace

const Method self_normalised{
    {Need::w}, Method::Divisor::own_sum, plain<Chances>, snis_influence, false};

}  // namespace salvage::method
