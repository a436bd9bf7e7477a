#pragma once

#include "core/formula/interval.hpp"
#include "core/random/philox.hpp"

namespace salvage {

/// Draws a batch of points, each a pure function of its position.
class PointSampler {
 public:
  virtual ~PointSampler() = default;

  /// `u` holds one uniform per position. A sampler that needs more takes the sub-counters from
  /// `first_block` to `first_block + blocks - 1`. It writes whole rows to each column of `out`.
  virtual void draw(const Positions& at, uint32_t first_block, const double* u,
                    double* const* out) const = 0;

  Box reach;  ///< per column: every value that it can give
  uint32_t blocks = 0;
  double work_each = 0;  ///< the units of work that a draw takes
};

using SamplerPtr = std::shared_ptr<const PointSampler>;

/// Accept-reject inside a sampler: `attempt` gives a value and its chance of being kept, which must
/// be at least 1/4 on average.
SamplerPtr rejection_sampler(SamplerPtr attempt);

/// A sampler from a scalar routine that reads a stream, such as one of Boost.Random.
SamplerPtr scalar_sampler(std::function<double(Stream&)> draw, const Axis& reach);

}  // namespace salvage
