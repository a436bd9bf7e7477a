#include "runner/study/plan.hpp"

#include "runner/engine/bytes.hpp"
#include "tests/fuzz/harness.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace salvage;
  return fuzz::attempt(data, size, [](const std::string& body) {
    // With a wrong checksum the reader would stop before it read anything else.
    const std::string written =
        Plan::parse(fmt::format("{}{{\"checksum\":\"{:016x}\"}}\n", body, checksum_of(body)))
            .text();
    fuzz::require(Plan::parse(written).text() == written);
  });
}
