#include "salvage/stream.hpp"

#include <Random123/philox.h>

#include "core/base/common.hpp"

namespace salvage {

void Stream::refill() {
  // A counter that has wrapped round would repeat numbers already used.
  if (started_ && next_ <= first_) {
    throw invalid("one proposal needs more random numbers than its stream holds",
                  "take fewer steps or couplings per proposal");
  }
  started_ = true;
  const auto low = [](uint64_t word) { return static_cast<uint32_t>(word); };
  const auto high = [](uint64_t word) { return static_cast<uint32_t>(word >> 32U); };
  const r123::Philox4x32::ctr_type words =
      r123::Philox4x32()({{low(next_), high(next_), low(replication_), high(replication_)}},
                         {{low(key_), high(key_)}});
  block_ = {uint64_t{words[0]} << 32U | words[1], uint64_t{words[2]} << 32U | words[3]};
  next_ += stride_;
  used_ = 0;
}

}  // namespace salvage
