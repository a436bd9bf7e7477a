#include "runner/engine/engine.hpp"

#include <bit>

#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

Tally noisy(uint64_t first, uint64_t count) {
  Stream stream(9, first);
  std::vector<double> values(count + lane_count);
  for (double& value : values) value = std::tan(3 * stream.uniform());
  return {count,
          count,
          0,
          0,
          {{PairedMoments::of(values.data(), values.data(), moments_of(values.data(), count))}}};
}

void fill(MergeTree& tree, uint64_t end, size_t threads) {
  Engine(threads).run({{&tree, end, [] { return noisy; }}});
}

TEST_CASE("the tree is the same for any threads, stops and splits") {
  MergeTree plain(16);
  fill(plain, 25'000, 1);
  CHECK(plain.total().replications == 25'000);
  CHECK(plain.subtrees().size() == static_cast<size_t>(std::popcount(25'000U / 16) + 1));

  MergeTree extended(16);
  fill(extended, 10'007, 3);
  fill(extended, 25'000, 16);
  CHECK((extended == plain));

  MergeTree joined(16);
  for (const auto& [first, end] :
       {std::pair{0U, 333U * 16}, {333U, 1029U * 16}, {1029U, 25'000U}}) {
    MergeTree part(16, first);
    fill(part, end, 2);
    joined.append(part);
  }
  CHECK((joined == plain));
}

TEST_CASE("a tree refuses a block out of its order") {
  MergeTree tree(4);
  CHECK_FALSE(tree.can_append({1, 1, noisy(4, 4)}));
  tree.append({0, 1, noisy(0, 3)});
  CHECK_FALSE(tree.can_append({1, 1, noisy(4, 4)}));
}

TEST_CASE("the first error in the order of the work is thrown, and the work before it is kept") {
  for (const size_t threads : {1U, 2U, 16U}) {
    MergeTree tree(8);
    const Job::Runner failing = [](uint64_t first, uint64_t count) {
      if (first >= 800) throw invalid(fmt::format("at {}.", first));
      return noisy(first, count);
    };
    CHECK_INVALID(Engine(threads).run({{&tree, 5000, [&] { return Job::Runner(failing); }}}),
                  "at 800.");
    CHECK(tree.end_replication() == 800);
  }
}

}  // namespace
}  // namespace salvage::test
