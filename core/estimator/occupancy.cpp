// The weights of a Metropolis chain's proposals: how many steps it spent at each, or the mean of
// that given all the proposals.
#include "core/estimator/methods.hpp"
#include "core/simd/scratch.hpp"

namespace salvage::method {
namespace {

// A chain is one lane of a tile, or in the `along` layout the whole of it.
class ChainWeigher : public Weigher {
 public:
  void prepare(Run& run) final { run_ = &run; }

  const double* weigh(const Tile& tile, double* space) const final {
    std::fill_n(space, tile.size(), 0.0);
    const size_t stride = run_->layout == Layout::across ? lane_count : 1;
    for (size_t lane = 0; lane < stride; ++lane) {
      if (run_->complete[lane])
        weigh_chain(tile, lane, stride, static_cast<size_t>(run_->counts.proposals[lane]), space);
    }
    return space;
  }

 private:
  virtual void weigh_chain(const Tile& tile, size_t first, size_t stride, size_t length,
                           double* out) const = 0;

  const Run* run_ = nullptr;
};

class HoldingTimes final : public ChainWeigher {
  void weigh_chain(const Tile& tile, size_t first, size_t stride, size_t length,
                   double* out) const override {
    for (size_t j = first, current = first; j < first + length * stride; j += stride) {
      if (tile.accepted[j] != 0) current = j;
      out[current] += 1;
    }
  }
};

// Carries the law of the current index forward. A proposal loses all its mass to any later one with
// a larger f/g, so only about log n hold any at one time.
class MeanOccupancy final : public ChainWeigher {
 public:
  explicit MeanOccupancy(size_t ratio_column) : ratio_column_(ratio_column) {}

 private:
  void weigh_chain(const Tile& tile, size_t first, size_t stride, size_t length,
                   double* out) const override {
    const double* const log_ratio = tile.z[ratio_column_];
    const Scratch held(3, length);
    double* const entry = held[0];
    double* const mass = held[1];
    // Those held are in falling order of f/g. `gap` is each one's ratio over that of the one
    // before, and their products are the chances of moving.
    double* const gap = held[2];
    size_t count = 0;
    for (size_t j = first; j < first + length * stride; j += stride) {
      double moved = count == 0 ? 1 : 0;
      const auto ratio_at = [&](size_t k) { return log_ratio[static_cast<size_t>(entry[k])]; };
      for (; count > 0 && ratio_at(count - 1) <= log_ratio[j]; --count) moved += mass[count - 1];
      const double own_gap = count == 0 ? 0 : std::exp(log_ratio[j] - ratio_at(count - 1));
      double chance = own_gap;
      for (size_t k = count; k-- > 0; chance *= gap[k]) {
        moved += mass[k] * chance;
        mass[k] *= 1 - chance;
        out[static_cast<size_t>(entry[k])] += mass[k];
      }
      entry[count] = real(j);
      gap[count] = own_gap;
      out[j] = mass[count++] = moved;
    }
  }

  size_t ratio_column_;
};

std::unique_ptr<Weigher> make_mean_occupancy(const Provenance& provenance) {
  return std::make_unique<MeanOccupancy>(provenance.ratio_column);
}

}  // namespace

// A chain is biased by its start.
const Method holding_times{
    {Need::flags}, Method::Divisor::acceptances, plain<HoldingTimes>, nullptr, false};
const Method mean_occupancy{{Need::w, Need::flags, Need::conditioning},
                            Method::Divisor::acceptances,
                            make_mean_occupancy,
                            nullptr,
                            false};

}  // namespace salvage::method
