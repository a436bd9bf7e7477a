#include "runner/verbs/streamer.hpp"

#include "core/replication/along_run.hpp"
#include "core/simd/scratch.hpp"
#include "salvage/problem.hpp"

namespace salvage {
namespace {

class Streamer {
 public:
  Streamer(const Cell& cell, uint64_t key, uint64_t first, Call& call, const DrawColumns& columns,
           DrawOutlet& outlet)
      : cell_(cell),
        key_(key),
        end_(std::min(first + cell.max_proposals, max_proposal_count)),
        chunk_size_(cell.scheme->work_each < work::light_proposal ? 8192 : batch_size),
        call_(call),
        columns_(columns),
        outlet_(outlet),
        next_(first) {}

  uint64_t run() {
    if (cell_.scheme->calls_user_code || call_.engine.threads() == 1 ||
        cell_.expected_proposals() < real(2 * chunk_size_)) {
      while (goes_on()) {
        call_.poll();
        draw_in_turn(advance());
      }
    } else {
      call_.engine.in_order([&]() -> Engine::Task {
        if (!goes_on()) return {};
        return [this, start = advance()](size_t /*thread*/) -> Engine::Finish {
          return [this, start, chunk = draw_ahead(start)] { finish(start, chunk); };
        };
      });
    }
    if (accepted_ < cell_.n) throw cell_.limit_error(accepted_);
    return proposals_;
  }

 private:
  struct Chunk {
    Stretch stretch;
    std::function<void()> hand_on;
  };

  [[nodiscard]] bool goes_on() const { return accepted_ < cell_.n && next_ < end_; }
  uint64_t advance() { return std::exchange(next_, next_ + chunk_size_); }

  Stretch draw(uint64_t start, uint64_t wanted, FunctionRef<void(const DrawRows&)> take) const {
    const Scratch columns(cell_.scheme->columns + 2, chunk_size_);
    Carry carry;
    const Stretch stretch = draw_stretch(
        *cell_.scheme, {key_, 0, start, Layout::along, std::min(chunk_size_, end_ - start)}, wanted,
        columns.data(), carry);
    take(columns_.kept(Draws(columns.data(), cell_.scheme->columns), stretch.length));
    return stretch;
  }

  // A chunk drawn ahead cannot know how many are still wanted. The one that ends the run, or that
  // failed, is drawn again in its turn.
  [[nodiscard]] std::optional<Chunk> draw_ahead(uint64_t start) const {
    if (accepted_ == cell_.n) return std::nullopt;
    try {
      Chunk chunk;
      chunk.stretch = draw(start, cell_.n,
                           [&](const DrawRows& rows) { chunk.hand_on = outlet_.prepare(rows); });
      return chunk;
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  void draw_in_turn(uint64_t start) {
    count(draw(start, cell_.n - accepted_, [&](const DrawRows& rows) { outlet_.put(rows); }));
  }

  void finish(uint64_t start, const std::optional<Chunk>& ahead) {
    if (accepted_ == cell_.n) return;
    if (!ahead || accepted_ + ahead->stretch.accepted >= cell_.n) return draw_in_turn(start);
    ahead->hand_on();
    count(ahead->stretch);
  }

  void count(const Stretch& stretch) {
    accepted_ += stretch.accepted;
    proposals_ += stretch.length;
    call_.monitor->add(stretch.length, real(stretch.length));
  }

  const Cell& cell_;
  uint64_t key_, end_, chunk_size_;
  Call& call_;
  const DrawColumns& columns_;
  DrawOutlet& outlet_;
  uint64_t next_, proposals_ = 0;
  std::atomic<uint64_t> accepted_ = 0;
};

}  // namespace

uint64_t stream_draws(const Cell& cell, uint64_t key, uint64_t first, Call& call,
                      const DrawColumns& columns, DrawOutlet& outlet) {
  return Streamer(cell, key, first, call, columns, outlet).run();
}

}  // namespace salvage
