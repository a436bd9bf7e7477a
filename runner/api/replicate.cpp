#include "core/base/digest.hpp"
#include "core/simd/lanes.hpp"
#include "runner/api/user_code.hpp"
#include "runner/engine/engine.hpp"

namespace salvage {
namespace {

// Small, as we cannot know what a replication costs. It is part of what fixes the bits.
constexpr uint64_t block_size = 16;

}  // namespace

Stream stream_of(uint64_t seed, uint64_t replication) {
  return {Digest().add("replicate").add(seed).low, replication - 1};
}

std::vector<Moments> replicate(const RunOptions& options, size_t outputs,
                               const std::function<void(Stream&, std::span<double>)>& function) {
  check(options);
  const auto run_block = [&](uint64_t first, uint64_t count) {
    std::vector<double> values(outputs);
    std::vector<std::array<double, block_size>> columns(outputs);
    for (uint64_t r = 0; r < count; ++r) {
      std::fill(values.begin(), values.end(), unknown);
      Stream stream = stream_of(options.seed, first + r + 1);
      in_replication(first + r, [&] {
        function(stream, values);
        for (size_t k = 0; k < outputs; ++k) {
          if (!std::isfinite(columns[k][r] = values[k]))
            throw invalid(fmt::format("output {} is {}, or was not set", k, values[k]));
        }
      });
    }
    Tally tally{count, count};
    for (const auto& column : columns)
      tally.outputs.push_back({{.x = moments_of(column.data(), count), .y = {.count = count}}});
    return tally;
  };
  MergeTree tree(block_size);
  Engine(options.threads).run({{&tree, options.replications, [&] {
                                  return Job::Runner(run_block);
                                }}});
  std::vector<Moments> moments;
  for (const Tally::Output& output : tree.total().outputs) moments.push_back(output.moments.x);
  return moments;
}

Moments replicate(const RunOptions& options, const std::function<double(Stream&)>& function) {
  return replicate(options, 1,
                   [&](Stream& stream, std::span<double> out) { out[0] = function(stream); })[0];
}

}  // namespace salvage
