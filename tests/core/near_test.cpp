#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

TEST_CASE("near() can fail") {
  CHECK_FALSE(near(unknown, unknown, 1));
  CHECK_FALSE(near(1e-20, 2e-20, 1e-3));
  CHECK_FALSE(near(infinity, 1e308, 1));
}

}  // namespace
}  // namespace salvage::test
