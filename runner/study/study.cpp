#include "runner/study/study.hpp"

#include "core/base/text.hpp"
#include "core/simd/path.hpp"

namespace salvage {

Plan Study::plan() const {
  Plan plan{suite.digest, fingerprint, is_replanned, {}, findings};
  for (const StudyCell& cell : cells) {
    std::vector<Truth> truths;
    for (const Integrand& h : cell.integrands) truths.push_back(h.truth);
    plan.cells.push_back({excerpt(cell.scheme->description, 400), cell.partition(),
                          cell.max_proposals, truths, cell.infinite_weighted_moments});
  }
  return plan;
}

// Folders of format 1 hold this and no plan, so its terms never change.
std::string Study::fresh_fingerprint() const {
  Digest digest;
  digest.add(real(simd::has_fma()));
  for (const StudyCell& cell : cells) {
    digest.add(cell.key(0)).add(cell.block_size()).add(cell.scheme->proposals_per_unit);
    for (const Integrand& h : cell.integrands)
      digest.add(std::isnan(h.truth.value) ? unknown : h.truth.value);
  }
  return digest.hex();
}

std::string Study::params_text(const StudyCell& cell) const {
  std::vector<std::string> parts;
  for (size_t k = 0; k < cell.params.size(); ++k) {
    parts.push_back(
        fmt::format("{} = {}", suite.experiments[cell.experiment].params[k].name, cell.params[k]));
  }
  return join(parts);
}

std::string Study::label(size_t cell) const {
  const std::string params = params_text(cells[cell]);
  return fmt::format("cell {} ({}, {}{}n = {})", cell + 1,
                     excerpt(suite.experiments[cells[cell].experiment].name), params,
                     params.empty() ? "" : ", ", cells[cell].n);
}

}  // namespace salvage
