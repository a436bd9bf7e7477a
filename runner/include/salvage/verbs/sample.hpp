#pragma once

#include <memory>

#include "salvage/context.hpp"
#include "salvage/draw_table.hpp"
#include "salvage/problem.hpp"

namespace salvage {

struct SampleRequest {
  Problem problem{};
  std::uint64_t n = 0;                           ///< how many draws to accept
  std::optional<std::uint64_t> seed{};           ///< with none, one is picked
  std::optional<std::uint64_t> max_proposals{};  ///< by default about a minute's worth
  bool all = false;                              ///< every proposal, with its w and its flag
  bool chart = false;
  std::optional<TextSink> sink{};  ///< with one, the result holds no rows
};

struct SampleResult : DrawTable {
  std::uint64_t seed = 0;
  std::uint64_t proposals = 0;
  std::string chart{};  ///< the draws as SVG, if that was asked for and there is something to draw
};

/// Draws from a target. The first k values do not depend on n.
SampleResult sample(const SampleRequest& request, const Context& context = {});

/// A problem that is planned once and drawn from many times. Copies share the plan, and threads can
/// share a sampler.
class Sampler {
 public:
  explicit Sampler(const Problem& problem, const Context& context = {});

  /// A place among the proposals of a seed.
  struct Cursor {
    std::uint64_t seed = 0;
    std::uint64_t proposals = 0;  ///< how many have been used
  };

  [[nodiscard]] std::size_t dimension() const;

  /// Fills the buffer with accepted points, one after the other, and moves the cursor past them.
  /// Calls that follow each other give the draws of one sample() with that seed. One that fails
  /// leaves the cursor where it was.
  void fill(std::span<double> buffer, Cursor& cursor, const Context& context = {}) const;

 private:
  struct Plan;
  std::shared_ptr<const Plan> plan_;
};

}  // namespace salvage
