#include "core/formula/program.hpp"
#include "core/language/binder.hpp"
#include "tests/fuzz/harness.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace salvage;
  return fuzz::attempt(data, size, [](const std::string& text) {
    Scope scope = Scope().with_variables(Box(1));
    scope.data = std::make_shared<const DataTable>([] {
      DataTable data{{"y", {1.5, -2, 0}}};
      for (int row = 0; row < 701; ++row) data["t"].push_back(std::sin(row) * (row % 5));
      return data;
    }());
    const Program program({salvage::bind(parse(text), scope)});
    alignas(64) const Lanes x{-1e300, -1, -0.0, 1e-310, 0.5, 1, 7, infinity};
    alignas(64) Lanes values{};
    const double* const input = x.data();
    double* const output = values.data();
    program.run(&input, &output, lane_count);
  });
}
