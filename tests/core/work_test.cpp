// Units of work decide bits, so these figures of the release must never change.
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

void check_work(const std::string& suite, const std::vector<double>& released) {
  const Study study = planned(load_suite({SALVAGE_TEST_DATA + suite}));
  REQUIRE(study.cells.size() == released.size());
  for (size_t c = 0; c < released.size(); ++c) {
    INFO(study.label(c));
    CHECK_NEAR(study.cells[c].scheme->work_each, released[c], 1e-9);
  }
}

TEST_CASE("a proposal of each scheme and sampler is the work that it was") {
  check_work("/release/every-scheme.toml",
             {3.8, 3.8, 7.9, 7.9, 10.6, 12.66, 7.1, 25, 88, 350, 750, 96.54, 8.9, 65.7, 65.7});
  check_work("/numerics/suite.toml", {3.8, 3.8, 3.8, 31.1, 7.9, 80.2, 25, 840, 286.06, 8.9, 65.7});
}

}  // namespace
}  // namespace salvage::test
