#include "core/estimator/estimator.hpp"

#include "core/base/text.hpp"
#include "core/estimator/methods.hpp"

namespace salvage {
namespace {

// Estimator by design.
const std::vector<Estimator>& table() {
  using enum Design;
  using namespace method;
  static const std::vector<Estimator> estimators{
      {"ar",
       "the plain average of the accepted draws",
       {{stopped, &accepted_mean}, {thinned, &thinned_sum}, {chain, &holding_times}}},
      {"iar", "Casella and Robert's termwise recycling", {{stopped, &termwise}}},
      {"iar_rescaled", "iar with weights that sum to 1", {{stopped, &termwise_rescaled}}},
      {"mis", "modified importance sampling", {{stopped, &modified_importance}}},
      {"snis", "self-normalised importance sampling", {{stopped, &self_normalised}}},
      {"rb",
       "exact Rao-Blackwell: unbiased, and never worse than ar",
       {{stopped, &given_the_count}, {thinned, &weighted_sum}, {chain, &mean_occupancy}}},
      {"cv",
       "a control variate: unbiased, and as good as snis on long runs",
       {{stopped, &controlled_mean}, {thinned, &controlled_sum}}},
  };
  return estimators;
}

}  // namespace

Estimators all_estimators() {
  Estimators all;
  for (const Estimator& estimator : table()) all.push_back(&estimator);
  return all;
}

const Estimator& baseline_estimator() { return table().front(); }

size_t place_of_baseline(const Estimators& estimators) {
  return static_cast<size_t>(
      std::find(estimators.begin(), estimators.end(), &baseline_estimator()) - estimators.begin());
}

Estimators with_baseline(Estimators estimators) {
  if (place_of_baseline(estimators) == estimators.size())
    estimators.push_back(&baseline_estimator());
  return estimators;
}

std::optional<std::string> Estimator::objection(const Provenance& provenance) const {
  if (!methods.contains(provenance.design))
    return "it is defined for a sampler that stops at its n-th acceptance";
  for (const auto& [need, reason] : provenance.lacks) {
    if (method(provenance).uses(need)) return reason;
  }
  return std::nullopt;
}

Estimators choose_estimators(const std::vector<std::string>& names, const Provenance& provenance) {
  std::vector<std::string> known;
  std::vector<std::string> valid;
  Estimators chosen;
  for (const Estimator* estimator : all_estimators()) {
    known.emplace_back(estimator->name);
    if (estimator->objection(provenance)) continue;
    valid.emplace_back(estimator->name);
    if (names.empty() && (estimator->name == "ar" || estimator->name == "rb"))
      chosen.push_back(estimator);
  }
  for (const std::string& name : names) {
    const auto place = std::find(known.begin(), known.end(), name);
    if (place == known.end()) {
      throw bad_input(fmt::format("unknown estimator \"{}\"", excerpt(name)),
                      did_you_mean(name, known));
    }
    const Estimator* estimator = all_estimators()[static_cast<size_t>(place - known.begin())];
    if (const std::optional<std::string> objection = estimator->objection(provenance)) {
      throw bad_input(fmt::format("{} is not valid here: {}", name, *objection),
                      "choose from " + join(valid));
    }
    if (std::find(chosen.begin(), chosen.end(), estimator) != chosen.end()) {
      throw bad_input(fmt::format("the estimator {} is listed twice", name), "list it once");
    }
    chosen.push_back(estimator);
  }
  return chosen;
}

}  // namespace salvage
