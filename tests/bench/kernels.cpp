// Parts of the library on their own. Each reports the values that it handles per second.
#include <benchmark/benchmark.h>

#include "core/estimator/rb_contour.hpp"
#include "core/estimator/tile_list.hpp"
#include "core/replication/along_run.hpp"
#include "core/scheme/accept_reject.hpp"
#include "tests/support/rb_oracles.hpp"

namespace salvage {
namespace {

AcceptReject student_from_cauchy() {
  Planner planner;
  const Distribution target = make_distribution(parse("student_t(3)"), {}, planner);
  return AcceptReject(Envelope(find_envelope(target, parse("cauchy(0, 1)"), {}, planner), planner));
}

size_t size_of(const benchmark::State& state) { return static_cast<size_t>(state.range(0)); }

Stretch draw(const Scheme& scheme, const Columns& columns, size_t size, uint64_t replication = 0) {
  Carry carry;
  return draw_stretch(scheme, {1, replication, 0, Layout::along, size}, size + 1, columns.data(),
                      carry);
}

void proposals(benchmark::State& state) {
  const AcceptReject scheme = student_from_cauchy();
  const Columns columns(3, size_of(state));
  for ([[maybe_unused]] auto round : state)
    benchmark::DoNotOptimize(draw(scheme, columns, size_of(state)));
  state.SetItemsProcessed(state.iterations() * state.range(0));
}

void rb_weights(benchmark::State& state) {
  const Columns columns(4, size_of(state));
  draw(student_from_cauchy(), columns, size_of(state));
  TileList run({columns[1], columns[2]}, size_of(state));
  ContourWeights contour;
  for ([[maybe_unused]] auto round : state) {
    contour.prepare(run);
    for (size_t t = 0; t < run.tiles().size(); ++t)
      contour.weigh(run.tiles()[t], columns[3] + t * TileList::tile_size);
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * state.range(0));
}

void rb_quadratic(benchmark::State& state) {
  const Columns columns(3, size_of(state));
  const uint64_t accepted = draw(student_from_cauchy(), columns, size_of(state)).accepted;
  const std::vector<double> w(columns[1], columns[1] + size_of(state));
  for ([[maybe_unused]] auto round : state)
    benchmark::DoNotOptimize(test::weights_by_recursion<double>(w, accepted));
  state.SetItemsProcessed(state.iterations() * state.range(0));
}

BENCHMARK(proposals)->Arg(1'000'000);
BENCHMARK(rb_weights)->RangeMultiplier(10)->Range(1000, 10'000'000);
BENCHMARK(rb_quadratic)->Arg(1000)->Arg(10'000);  // at 10^5 its table would take 60 GB

}  // namespace
}  // namespace salvage
