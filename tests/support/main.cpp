#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>
#include <oneapi/tbb/global_control.h>

int main(int argc, char** argv) {
  // So that tests of many threads get them on a machine of few cores.
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 16);
  return doctest::Context(argc, argv).run();
}
