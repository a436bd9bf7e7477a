#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

struct Stack {
  std::vector<Columns> levels;
  size_t depth = 0;
};

// Long columns have their own stack: a level is as wide and as long as any use of it.
std::array<Stack, 2>& stacks() {
  thread_local std::array<Stack, 2> own;
  return own;
}

}  // namespace

Scratch::Scratch(size_t count, size_t length) {
  Stack& stack = stacks()[length <= batch_size ? 0 : 1];
  if (stack.depth == stack.levels.size()) stack.levels.emplace_back();
  Columns& columns = stack.levels[stack.depth];
  columns.reserve(count, length);
  pointers_ = columns.data();
  depth_ = &++stack.depth;
}

Scratch::~Scratch() { --*depth_; }

void Scratch::release() { stacks()[1].levels.resize(stacks()[1].depth); }

}  // namespace salvage
