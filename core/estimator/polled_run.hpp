#pragma once

#include "core/estimator/run.hpp"

namespace salvage {

/// A run whose reading can be stopped between tiles, by `poll` throwing.
class PolledRun final : public Run {
 public:
  PolledRun(Run& run, FunctionRef<void()> poll) : Run(run), run_(run), poll_(poll) {}

  void fold(size_t width, Visit visit, Merge merge, Extent extent) override {
    run_.fold(
        width, [&](const Tile& tile, Lanes* part) { visit(polled(tile), part); }, merge, extent);
  }
  void read(FunctionRef<void(const Tile&)> visit) override {
    run_.read([&](const Tile& tile) { visit(polled(tile)); });
  }
  void sum(std::span<Lanes> total, Visit visit) override {
    run_.sum(total, [&](const Tile& tile, Lanes* part) { visit(polled(tile), part); });
  }

 private:
  [[nodiscard]] const Tile& polled(const Tile& tile) const {
    poll_();
    return tile;
  }

  Run& run_;
  FunctionRef<void()> poll_;
};

}  // namespace salvage
