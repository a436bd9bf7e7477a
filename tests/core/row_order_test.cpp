#include "core/log/row_order.hpp"

#include "salvage/stream.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

bool looks_dependent(std::span<const double> values) {
  return salvage::looks_dependent(values.size(), [&](auto take) {
    for (size_t j = 0; j < values.size(); j += 77)
      take(values.subspan(j, std::min<size_t>(77, values.size() - j)));
  });
}

// Chains that repeat their value with this chance, and take turns.
std::vector<double> chains(Stream& stream, size_t length, size_t count, double stay) {
  std::vector<double> values;
  for (size_t j = 0; j < length; ++j)
    values.push_back(j >= count && stream.uniform() < stay ? values[j - count]
                                                           : 1 / stream.uniform());
  return values;
}

TEST_CASE("independent values do not look dependent, however skewed, tied or few") {
  Stream stream(1, 0);
  size_t alarms = 0;
  for (const size_t length : {3U, 9U, 40U, 300U, 5000U}) {
    for (const double rare : {0.0, 0.5, 0.05, 0.002}) {
      for (size_t k = 0; k < 500; ++k) {
        std::vector<double> values = chains(stream, length, 1, 0);
        for (double& value : values) value = rare > 0 ? real(value * rare > 1) : value;
        alarms += looks_dependent(values) ? 1U : 0U;
      }
    }
  }
  CHECK(alarms <= 1);
}

TEST_CASE("sorted values and chains do, also where the chains are interleaved") {
  Stream stream(2, 0);
  std::vector<double> sorted = chains(stream, 100, 1, 0);
  std::sort(sorted.begin(), sorted.end());
  CHECK(looks_dependent(sorted));
  CHECK(looks_dependent(chains(stream, 500, 1, 0.7)));
  CHECK(looks_dependent(chains(stream, 20'000, 1, 0.15)));
  CHECK(looks_dependent(chains(stream, 10'000, 32, 0.9)));
  CHECK(looks_dependent(chains(stream, 3200, 32, 0.95)));
  CHECK(looks_dependent(chains(stream, 20'000, 1000, 0.5)));
  CHECK_FALSE(looks_dependent(chains(stream, 2'000'000, 1, 0.02)));
}

}  // namespace
}  // namespace salvage::test
