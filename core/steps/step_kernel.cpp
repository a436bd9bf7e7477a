#include "core/steps/step_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/steps/step_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/gather-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

void place_rows(const Quad* steps, bool on_integers, const AliasTable::Picks& picks, size_t count,
                double* x, double* of_step) {
  for (size_t j = 0; j < count; j += width) {
    const auto [lower, span, upper, own] = gather(steps, &picks.indices[j]);
    const Vec offset = load(&picks.rests[j]) * span;
    store(smaller(lower + (on_integers ? vector_floor(offset) : offset), upper), x + j);
    store(own, of_step + j);
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void place_in_steps(const Quad* steps, bool on_integers, const AliasTable::Picks& picks,
                    size_t count, double* x, double* of_step) {
  SALVAGE_DISPATCH(place_rows)
  (steps, on_integers, picks, rows_for(count) * lane_count, x, of_step);
}

}  // namespace salvage
#endif
