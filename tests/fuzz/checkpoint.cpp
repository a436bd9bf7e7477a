#include "runner/folder/checkpoint.hpp"

#include "runner/engine/bytes.hpp"
#include "tests/fuzz/harness.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace salvage;
  return fuzz::attempt(data, size, [](std::string bytes) {
    // With a wrong checksum the reader would stop before it read anything else.
    if (bytes.size() >= 8) {
      bytes.resize(bytes.size() - 8);
      const uint64_t checksum = checksum_of(bytes);
      for (unsigned shift = 0; shift < 64; shift += 8)
        bytes += static_cast<char>(checksum >> shift);
    }
    const std::string written = Checkpoint::decode(bytes).encode();
    fuzz::require(Checkpoint::decode(written).encode() == written);
  });
}
