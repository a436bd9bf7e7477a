#include "runner/suite/suite.hpp"

#include "tests/fuzz/harness.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace salvage;
  return fuzz::attempt(data, size, [](const std::string& text) {
    const DataSource source = [](const std::string& /*name*/) { return "y,z\n1,2\n3,4\n"; };
    const Suite suite = parse_suite(text, "study.toml", source);
    // A run folder keeps the text, and must find the same suite in it.
    fuzz::require(parse_suite(suite.text, "suite.toml", source).digest == suite.digest);
  });
}
