#include "core/base/text.hpp"
#include "core/replication/along_run.hpp"
#include "core/simd/scratch.hpp"
#include "runner/cli/drawing.hpp"
#include "runner/io/console.hpp"
#include "runner/report/draws.hpp"

namespace salvage::cli {
namespace {

// Draws and formats chunks on every thread, and prints them in order.
class Streamer {
 public:
  Streamer(Drawing& drawing, uint64_t key, DrawWriter& writer)
      : drawing_(drawing),
        cell_(drawing.cell),
        key_(key),
        writer_(writer),
        chunk_size_(cell_.scheme->work_each < 1000 ? 8192 : batch_size),
        progress_(cell_.expected_proposals()) {}

  void run() {
    uint64_t next = 0;
    drawing_.engine.in_order([&]() -> Engine::Task {
      if (accepted_ == cell_.n || next >= cell_.max_proposals) return {};
      return [this, start = std::exchange(next, next + chunk_size_)](size_t /*thread*/) {
        return task(start);
      };
    });
    if (accepted_ < cell_.n) throw cell_.limit_error(accepted_);
  }

 private:
  struct Chunk {
    Stretch stretch;
    std::string text;
  };

  [[nodiscard]] Chunk draw(uint64_t start, uint64_t wanted) const {
    const Scratch columns(cell_.scheme->columns + 2, chunk_size_);
    Carry carry;
    const Stretch stretch = draw_stretch(
        *cell_.scheme,
        {key_, 0, start, Layout::along, std::min(chunk_size_, cell_.max_proposals - start)}, wanted,
        columns.data(), carry);
    return {stretch, writer_.rows(Draws(columns.data(), cell_.scheme->columns), stretch.length)};
  }

  // A chunk drawn ahead cannot know how many are still wanted. The one that ends the run, or that
  // failed, is drawn again in its turn.
  Engine::Finish task(uint64_t start) {
    std::optional<Chunk> ahead;
    try {
      if (start > 0 && accepted_ < cell_.n) ahead = draw(start, cell_.n);
    } catch (const Error&) {
      ahead.reset();
    }
    return [this, start, chunk = std::move(ahead)]() mutable {
      const uint64_t wanted = cell_.n - accepted_;
      if (wanted == 0) return;
      if (!chunk || chunk->stretch.accepted >= wanted) chunk = draw(start, wanted);
      writer_.print_rows(chunk->text);
      accepted_ += chunk->stretch.accepted;
      progress_.add(chunk->stretch.length, 1);
    };
  }

  Drawing& drawing_;
  const Cell& cell_;
  uint64_t key_;
  DrawWriter& writer_;
  uint64_t chunk_size_;
  Progress progress_;
  std::atomic<uint64_t> accepted_ = 0;
};

// From the first of the values printed, which are drawn again.
Chart chart_of(const Drawing& drawing, uint64_t key) {
  const Scheme& scheme = *drawing.scheme;
  const bool is_line = scheme.dimension == 1;
  const uint64_t wanted = std::min<uint64_t>(drawing.cell.n, is_line ? 1'000'000 : 1000);
  const Scratch columns(scheme.columns + 2);
  const Draws draws(columns.data(), scheme.columns);
  Sample sample;
  Carry carry;
  for (uint64_t start = 0, accepted = 0; accepted < wanted; start += batch_size) {
    const Stretch stretch = draw_stretch(scheme, {key, 0, start, Layout::along, batch_size},
                                         wanted - accepted, columns.data(), carry);
    accepted += stretch.accepted;
    const auto before = std::ssize(sample.draws);
    sample.add(draws.z.data(), scheme.dimension, draws.w, draws.accepted, stretch.length,
               ~size_t{0});
    if (before < 2000) continue;  // a picture needs no more rejections
    sample.draws.erase(std::remove_if(sample.draws.begin() + before, sample.draws.end(),
                                      [](const auto& draw) { return !draw.accepted; }),
                       sample.draws.end());
  }
  return is_line ? histogram_chart(drawing.scheme->envelope.target, sample)
                 : plane_chart(sample, scheme.coordinates());
}

int sample(const Value& options) {
  const std::string format = format_from(options, draw_formats);
  const Value* const plot = plot_from(options);
  Drawing drawing(options);
  const uint64_t key = drawing.key(seed_from(options));
  drawing.announce(drawing.cell.expected_proposals());
  DrawWriter writer(*drawing.cell.scheme, options.find("all") != nullptr, format);
  Streamer(drawing, key, writer).run();
  writer.finish();
  if (plot != nullptr) write_plot(*plot, chart_of(drawing, key));
  return 0;
}

}  // namespace

Command sample_command() {
  std::vector<Option> options = Drawing::options();
  options.insert(
      options.end(),
      {{"--all", "", "print every proposal, with its w and its flag", Option::Kind::toggle},
       plot_option("a histogram against the target, or in several dimensions the points"),
       format_option(draw_formats)});
  return {"sample", "Draw from a target, and print the values",
          "salvage sample --target 'density(exp(-x^4))' -n 1000 --seed 1 > draws.csv", options,
          sample};
}

}  // namespace salvage::cli
