#include "core/stats/largest.hpp"

#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

TEST_CASE("the largest values are those that sorting finds, in any order and with any ties") {
  Stream stream(1, 0);
  const std::vector<std::function<double(size_t)>> patterns{
      [&](size_t /*j*/) { return stream.uniform(); },
      [&](size_t /*j*/) { return std::floor(3 * stream.uniform()); },
      [](size_t j) { return real(j); }, [](size_t j) { return -real(j); },
      [](size_t /*j*/) { return -infinity; },
      // Of 4096 values, the sample sees only the high ones.
      [](size_t j) { return j % 32 == 0 ? real(j) : -real(j); }};
  for (const auto& pattern : patterns) {
    for (const size_t count : {5U, 256U, 257U, 1283U, 4096U}) {
      for (const size_t size : {1U, 29U, 256U}) {
        std::vector<double> values;
        for (size_t j = 0; j < count; ++j) values.push_back(pattern(j));
        std::vector<double> expected = values;
        std::ranges::sort(expected, std::greater<>());
        expected.resize(std::min(size, count));
        on_each_path([&] {
          std::vector<double> kept = values;
          CHECK(keep_largest(kept, size) == (count > size ? expected.back() : -infinity));
          std::ranges::sort(kept, std::greater<>());
          CHECK((kept == expected));
        });
      }
    }
  }
}

}  // namespace
}  // namespace salvage::test
