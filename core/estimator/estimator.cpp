#include "core/estimator/estimator.hpp"

#include "core/base/text.hpp"

namespace salvage {

extern const Estimator ar_estimator, iar_estimator, iar_rescaled_estimator, mis_estimator,
    snis_estimator, rb_estimator;

const Estimators& all_estimators() {
  static const Estimators all{&ar_estimator,  &iar_estimator,  &iar_rescaled_estimator,
                              &mis_estimator, &snis_estimator, &rb_estimator};
  return all;
}

const Estimator& baseline_estimator() { return ar_estimator; }

size_t place_of_baseline(const Estimators& estimators) {
  return static_cast<size_t>(std::find(estimators.begin(), estimators.end(), &ar_estimator) -
                             estimators.begin());
}

Estimators with_baseline(Estimators estimators) {
  if (place_of_baseline(estimators) == estimators.size()) estimators.push_back(&ar_estimator);
  return estimators;
}

std::string Estimator::objection(const Provenance& provenance) const {
  if ((needs & stopping) != 0 && provenance.design != Design::stopped) {
    return "it is defined for a sampler that stops at its n-th acceptance";
  }
  for (const auto& [need, reason] :
       {std::pair{flags, &provenance.no_flags}, std::pair{rate, &provenance.no_rate},
        std::pair{conditioning, &provenance.no_conditioning}, std::pair{w, &provenance.no_w}}) {
    if ((needs & need) != 0 && !reason->empty()) return *reason;
  }
  return "";
}

Estimators choose_estimators(const std::vector<std::string>& names, const Provenance& provenance) {
  std::vector<std::string> known;
  std::vector<std::string> valid;
  Estimators chosen;
  for (const Estimator* estimator : all_estimators()) {
    known.emplace_back(estimator->name);
    if (!estimator->objection(provenance).empty()) continue;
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
    if (const std::string objection = estimator->objection(provenance); !objection.empty()) {
      throw bad_input(fmt::format("{} is not valid here: {}", name, objection),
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
