#include "core/base/heap.hpp"

#include "salvage/stream.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

struct Ranked {
  uint64_t rank, serial;
  bool operator<(const Ranked& other) const { return rank < other.rank; }
  bool operator==(const Ranked& other) const = default;
};

TEST_CASE("a heap gives its largest item, and among equals the one that the release took") {
  Stream stream(1, 0);
  for (uint64_t size = 0; size < 40; ++size) {
    Heap<Ranked> heap;
    for (uint64_t k = 0; k < size; ++k) heap.items.push_back({stream() % 4, k});
    std::vector<Ranked> standard = heap.items;
    heap.reorder();
    std::make_heap(standard.begin(), standard.end());
    for (uint64_t serial = size; !heap.empty(); ++serial) {
      if (stream() % 3 == 0) {
        standard.push_back({stream() % 4, serial});
        heap.push(standard.back());
        std::push_heap(standard.begin(), standard.end());
      }
      std::pop_heap(standard.begin(), standard.end());
      REQUIRE(heap.pop().rank == standard.back().rank);
      standard.pop_back();
#ifdef __GLIBCXX__  // with which the release was built
      REQUIRE(heap.items == standard);
#endif
    }
  }
}

}  // namespace
}  // namespace salvage::test
