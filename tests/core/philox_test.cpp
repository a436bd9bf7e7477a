#include "core/random/philox.hpp"

#include <Random123/philox.h>

#include <boost/random/gamma_distribution.hpp>

#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

std::array<double, 2> reference(uint64_t key, uint64_t counter, uint64_t replication) {
  const auto part = [](uint64_t word, unsigned shift) {
    return static_cast<uint32_t>(word >> shift);
  };
  const auto words = r123::Philox4x32()(
      {{part(counter, 0), part(counter, 32), part(replication, 0), part(replication, 32)}},
      {{part(key, 0), part(key, 32)}});
  const auto uniform = [](double high, uint32_t low) {
    return (high * 0x1p20 + (low >> 12U) + 0.5) / 0x1p52;
  };
  return {uniform(words[0], words[1]), uniform(words[2], words[3])};
}

TEST_CASE("the stream gives the known answer of Philox4x32-10") {
  Stream stream(0, 0);
  CHECK(stream() == 0x6627e8d5e169c58d);
  CHECK(stream() == 0xbc57ac4c9b00dbd8);
}

void check_batch(const Positions& at) {
  const Columns out(2, batch_size);
  fill_uniforms(at, 77, out[0], out[1]);
  for (size_t j = 0; j < at.count; ++j) {
    const bool across = at.layout == Layout::across;
    const auto expected =
        reference(at.key, at.proposal + (across ? j / 8 : j) + (uint64_t{77} << 40U),
                  at.replication + (across ? j % 8 : 0));
    REQUIRE(out[0][j] == expected[0]);
    REQUIRE(out[1][j] == expected[1]);
  }
}

TEST_CASE("batches match Random123 on every path, layout and length") {
  on_each_path([] {
    for (const Layout layout : {Layout::across, Layout::along}) {
      // In some the proposal carries into its upper word within the batch.
      for (const auto& [count, proposal] :
           std::vector<std::pair<size_t, uint64_t>>{{1, 0},
                                                    {8, 5},
                                                    {13, 0x100000000},
                                                    {24, 7},
                                                    {40, 0x3fffffe00},
                                                    {56, 9},
                                                    {64, 1},
                                                    {72, 2},
                                                    {119, 3},
                                                    {256, 0xfffffeff},
                                                    {256, 0xffffff01},
                                                    {24, 0xfffffffe}}) {
        // So does the last of these replications.
        for (const uint64_t replication : {0x0U, 0x12345U, 0xfffffff8U, 0xfffffff9U}) {
          check_batch(
              {0xfedcba9876543210, replication + (uint64_t{7} << 32U), proposal, layout, count});
        }
      }
    }
  });
}

TEST_CASE("a subset gets the numbers that its positions have in the whole batch") {
  on_each_path([] {
    const Columns out(4, batch_size);
    const Positions at{5, 16, 3, Layout::across, 200};
    Subset subset;
    for (size_t j = 1; j < at.count; j += 7) subset.add(at, j);
    fill_uniforms(at, 2, out[0], out[1]);
    fill_uniforms(subset.of(at), 2, out[2], out[3]);
    for (size_t k = 0; k < subset.size(); ++k) CHECK(out[3][k] == out[1][subset.entry(k)]);
  });
}

TEST_CASE("uniforms are never 0 or 1") {
  CHECK(Stream::to_uniform(0) == 0x1p-53);
  CHECK(Stream::to_uniform(~uint64_t{0}) == 1 - 0x1p-53);
}

TEST_CASE("a stream drives Boost.Random") {
  Stream stream(11, 3);
  boost::random::gamma_distribution<double> gamma(2.5);
  double sum = 0;
  for (int k = 0; k < 100'000; ++k) sum += gamma(stream);
  CHECK(std::abs(sum / 1e5 - 2.5) < 5 * std::sqrt(2.5 / 1e5));
}

TEST_CASE("a stream that would repeat itself stops") {
  Stream stream(1, 0, 5, uint64_t{1} << 62U);
  for (int k = 0; k < 8; ++k) stream();
  CHECK_INVALID(stream(), "more random numbers");
}

}  // namespace
}  // namespace salvage::test
