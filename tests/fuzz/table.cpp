#include "runner/table/table_reader.hpp"
#include "tests/fuzz/harness.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace salvage;
  return fuzz::attempt(data, size, [](const std::string& bytes) {
    // The bytes come a few at a time, so that characters and line ends straddle the pieces.
    size_t at = 0;
    const auto source = [&](std::string& out) {
      if (at >= bytes.size()) return false;
      out += bytes.substr(at, 7);
      at += 7;
      return true;
    };
    const TableReader table(source, "log.csv");
    fuzz::require(!table.names().empty());
    const size_t first = table.find("w").value_or(0);
    while (table.rows().next()) {
      for (size_t column = first; column < table.names().size(); ++column)
        table.rows().number(column);
    }
  });
}
