#include "core/steps/step_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/steps/step_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/gather-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

void place_rows(const Quad* steps, bool on_integers, const AliasTable::Picks& picks, size_t count,
                double* x, double* inverse_density) {
  for (size_t j = 0; j < count; j += width) {
    const auto [lower, span, upper, inverse] = gather(steps, &picks.indices[j]);
    const Vec offset = load(&picks.rests[j]) * span;
    store(smaller(lower + (on_integers ? vector_floor(offset) : offset), upper), x + j);
    store(inverse, inverse_density + j);
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void place_in_steps(const Quad* steps, bool on_integers, const AliasTable::Picks& picks,
                    size_t count, double* x, double* inverse_density) {
  SALVAGE_DISPATCH(place_rows)
  (steps, on_integers, picks, rows_for(count) * lane_count, x, inverse_density);
}

}  // namespace salvage
#endif
