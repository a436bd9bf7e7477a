#pragma once

#include "core/replication/cell.hpp"
#include "runner/study/problem.hpp"

// What the verbs of a single problem or log share.

namespace salvage {

/// A request's problem: each formula has a place, and the data that they or `h` name are read.
struct PosedProblem {
  PosedProblem(Problem given, const std::vector<Function>& h, Call& call);

  Problem problem;
  Scope scope;
};

/// Whether any of it is code that must run on the calling thread.
bool needs_caller(const Problem& problem, const std::vector<Function>& h = {});

/// One run of n acceptances, with its limit.
Cell single_cell(SchemePtr scheme, uint64_t n, std::optional<uint64_t> max_proposals,
                 const Call& call);
void give_notice(const Scheme& scheme, Call& call);
void check_counts(uint64_t n, std::optional<uint64_t> max_proposals, const Call& call);
void check_functions(const std::vector<Function>& h, const Call& call);

/// Unlike a cell's key, it does not depend on n: a longer run starts with the draws of a shorter.
inline uint64_t single_key(const Scheme& scheme, uint64_t seed) {
  return Digest(scheme.identity).add(seed).low;
}

/// Says beforehand what this many draws will cost, if that is much, and starts to count them.
void begin_drawing(const Cell& cell, double draws, Call& call);

}  // namespace salvage
