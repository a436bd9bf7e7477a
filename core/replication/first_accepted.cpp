#include "core/replication/first_accepted.hpp"

#include "core/replication/along_run.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {

Points first_accepted(const Scheme& scheme, uint64_t key, uint64_t count, Planner& planner) {
  constexpr double most_work = 1e10;
  const Scratch columns(scheme.columns + 2);
  const Draws draws(columns.data(), scheme.columns);
  Points points;
  Carry carry;
  for (uint64_t start = 0, accepted = 0;
       accepted < count && real(start) * scheme.work_each < most_work; start += batch_size) {
    const Stretch stretch = draw_stretch(scheme, {key, 0, start, Layout::along, batch_size},
                                         count - accepted, columns.data(), carry);
    planner.spend(stretch.length);
    accepted += stretch.accepted;
    for (size_t j = 0; j < stretch.length; ++j) {
      for (size_t i = 0; i < scheme.dimension && draws.accepted[j] != 0; ++i)
        points.push_back(draws.z[i][j]);
    }
  }
  return points;
}

}  // namespace salvage
