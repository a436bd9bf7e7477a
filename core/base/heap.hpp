#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// A binary heap with the largest item on top. Which of two equal items comes first decides the
/// steps of a symmetric target, and so its draws, and the standard libraries differ on that.
template <class Item>
class Heap {
 public:
  [[nodiscard]] bool empty() const { return items.empty(); }
  [[nodiscard]] size_t size() const { return items.size(); }
  [[nodiscard]] const Item& top() const { return items.front(); }

  void push(Item item) {
    items.push_back(std::move(item));
    rise(items.size() - 1, 0);
  }

  Item pop() {
    std::swap(items.front(), items.back());
    Item largest = std::move(items.back());
    items.pop_back();
    sink(0);
    return largest;
  }

  /// After any change to `items`.
  void reorder() {
    for (size_t place = items.size() / 2; place-- > 0;) sink(place);
  }

  std::vector<Item> items;

 private:
  // Never past an equal.
  void rise(size_t place, size_t highest) {
    for (; place > highest && items[(place - 1) / 2] < items[place]; place = (place - 1) / 2)
      std::swap(items[(place - 1) / 2], items[place]);
  }

  // Floyd's way: down to a leaf by the larger child, the right one of two equals, and then back up.
  void sink(size_t from) {
    size_t place = from;
    for (size_t child = 2 * place + 1; child < items.size(); child = 2 * place + 1) {
      if (child + 1 < items.size() && !(items[child + 1] < items[child])) ++child;
      std::swap(items[place], items[child]);
      place = child;
    }
    rise(place, from);
  }
};

}  // namespace salvage
