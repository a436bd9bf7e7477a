#pragma once

#include "core/base/function_ref.hpp"
#include "core/fit/climb.hpp"
#include "core/fit/fitted_mixture.hpp"
#include "core/fit/terrain.hpp"

namespace salvage {

/// Fits a mixture to a terrain, round after round: it draws, adapts the parts, searches for the
/// highest f/g, and adds a part there (after Hoogerheide, Kaashoek and van Dijk 2007).
class Fitter {
 public:
  /// The heaviest mode comes first. The terrain must outlive this.
  Fitter(Terrain& terrain, const std::vector<Summit>& modes, double evaluations, Planner& planner);

  using Suspect = FunctionRef<bool(const Location&)>;

  /// Goes on until it gains little or its evaluations are spent, or until f/g is highest at a point
  /// that is `suspect`.
  FittedMixture run(Suspect suspect);

  bool was_stopped = false;  ///< by such a point

 private:
  struct Peak {
    Location u;
    double log_ratio;
  };

  TMixture::Pool drawn(size_t count);
  std::vector<Peak> peaks_in(const TMixture::Pool& pool, size_t climbs);
  std::vector<Peak> adapt(bool is_first);
  void suspect_along_rays();
  [[nodiscard]] double log_bound_for(double log_ratio) const;
  void keep(const Peak& highest, FittedMixture& best) const;
  double keep_if_better(const Peak& highest, FittedMixture& best) const;
  bool is_lost(const std::vector<Peak>& peaks, Suspect suspect, FittedMixture& best);
  void add_parts(const std::vector<Peak>& peaks);
  [[nodiscard]] Box bulk_in(const TMixture::Pool& pool) const;
  void check_is_a_number(const TMixture::Pool& pool, const Box& bulk);

  Terrain& terrain_;
  Planner& planner_;
  Ellipsoid frame_;
  Surface surface_;
  double end_;
  size_t pool_size_;
  TMixture mixture_;
  Points suspects_;                  // where f/g has been high
  double log_integral_ = -infinity;  // in the frame
  Stream stream_{4, 0};
};

}  // namespace salvage
