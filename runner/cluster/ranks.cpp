#include "runner/cluster/ranks.hpp"

#include "runner/engine/bytes.hpp"

namespace salvage {
namespace {

enum Message : uint64_t { stop, suite_follows, round_follows };

constexpr double round_seconds = 1.5;

// Consecutive blocks of one cell, for one rank.
struct Slice {
  uint64_t rank, cell, first_block, end;
};

// Deals out the next blocks in order, about `work` to each rank.
std::vector<Slice> deal(const Study& study, const std::vector<MergeTree>& trees,
                        const std::vector<uint64_t>& ends, size_t ranks, size_t threads,
                        double work) {
  double left = 0;
  for (size_t c = 0; c < trees.size(); ++c)
    left += expected_work(study.cells[c], ends[c] - trees[c].end_replication());
  work = std::min(work, left / real(ranks));
  std::vector<Slice> slices;
  uint64_t rank = 0;
  double room = work;
  for (size_t c = 0; c < trees.size() && rank < ranks; ++c) {
    const uint64_t size = trees[c].block_size();
    const double block_work = expected_work(study.cells[c], size);
    for (uint64_t first = trees[c].end_replication(); first < ends[c] && rank < ranks;) {
      // At least a block for each thread.
      const uint64_t blocks =
          std::max(static_cast<uint64_t>(std::ceil(room / block_work)), room == work ? threads : 1);
      const uint64_t end = std::min(ends[c], first + blocks * size);
      slices.push_back({rank, c, first / size, end});
      room -= expected_work(study.cells[c], end - std::exchange(first, end));
      if (room > 0) continue;
      ++rank;
      room = work;
    }
  }
  return slices;
}

// A rank's answer to a round: its fault and message, if any, then a tree for each of its slices.
std::string answer(const std::optional<Error>& failure, const std::vector<MergeTree>& trees) {
  ByteWriter out;
  out.word(failure ? static_cast<uint64_t>(failure->fault()) : 0);
  out.text(failure ? failure->what() : "");
  out.word(trees.size());
  for (const MergeTree& tree : trees) out.tree(tree);
  return std::move(out.bytes);
}

// Every rank must answer, so no error may escape.
std::optional<Error> failure_of(const std::function<void()>& action) {
  try {
    action();
    return std::nullopt;
  } catch (const Error& error) {
    return error;
  } catch (const std::exception& error) {
    return Error(Fault::failed, error.what());
  }
}

std::string work_on(const std::vector<Slice>& slices, size_t rank, const Execution& execution) {
  std::vector<MergeTree> trees;
  trees.reserve(slices.size());
  std::vector<Job> jobs;
  for (const Slice& slice : slices) {
    if (slice.rank != rank) continue;
    MergeTree& tree =
        trees.emplace_back(execution.study.cells[slice.cell].block_size(), slice.first_block);
    jobs.push_back(execution.job(slice.cell, tree, slice.end, nullptr));
  }
  return answer(failure_of([&] { execution.engine.run(jobs); }), trees);
}

Suite read_suite(ByteReader& in) {
  const std::string name = in.text();
  const std::string text = in.text();
  return parse_suite(text, name, [&](const std::string& /*file*/) { return in.text(); });
}

}  // namespace

Ranks::~Ranks() {
  ByteWriter out;
  out.word(stop);
  cluster_.broadcast(out.bytes);
}

void Ranks::share(const Suite& suite) {
  ByteWriter out;
  out.word(suite_follows);
  out.text(suite.name);
  out.text(suite.text);
  for (const auto& file : suite.files)
    out.text(file.second);  // in the order in which they are asked for
  cluster_.broadcast(out.bytes);
}

void Ranks::advance(const Execution& execution, std::vector<MergeTree>& trees,
                    const std::vector<uint64_t>& ends, Progress& progress) {
  const Study& study = execution.study;
  const uint64_t fingerprint = study.fingerprint().low;
  for (size_t c = 0; c < trees.size(); ++c) {
    if (trees[c].end_replication() < ends[c]) trees[c].drop_partial_block();
  }
  while (true) {
    const std::vector<Slice> slices =
        deal(study, trees, ends, count(), execution.engine.threads(), round_work_);
    if (slices.empty()) return;
    const Stopwatch stopwatch;
    ByteWriter out;
    for (const uint64_t word :
         {uint64_t{round_follows}, execution.seed, fingerprint, uint64_t{slices.size()}})
      out.word(word);
    for (const Slice& slice : slices) {
      for (const uint64_t word : {slice.rank, slice.cell, slice.first_block, slice.end})
        out.word(word);
    }
    cluster_.broadcast(out.bytes);

    auto slice = slices.begin();
    for (const std::string& message : cluster_.gather(work_on(slices, 0, execution))) {
      ByteReader in(message);
      const uint64_t fault = in.word();
      const std::string cause = in.text();
      for (size_t parts = in.count(); parts > 0; --parts, ++slice) {
        const MergeTree part = in.tree();
        progress.add(part.total().proposals, study.cells[slice->cell].scheme->work_each);
        trees[slice->cell].append(part);
      }
      // What later ranks have done does not join on to a part that is cut short.
      if (fault != 0) throw Error(static_cast<Fault>(fault), cause);
    }
    execution.at_safe_point();
    round_work_ =
        std::min(round_work_ * std::clamp(round_seconds / stopwatch.seconds(), 0.25, 4.0), 1e13);
  }
}

void serve(Cluster& cluster, size_t threads) {
  Engine engine(threads);
  Study study;
  uint64_t fingerprint = 0;
  std::optional<Error> failure;
  while (true) {
    const std::string message = cluster.broadcast("");
    ByteReader in(message);
    const uint64_t kind = in.word();
    if (kind == stop) return;
    if (kind == suite_follows) {
      failure = failure_of([&] { study = plan_study(read_suite(in), engine); });
      fingerprint = study.fingerprint().low;
      continue;
    }
    const uint64_t seed = in.word();
    if (in.word() != fingerprint && !failure) {
      failure =
          Error(Fault::failed,
                fmt::format("rank {} finds other bounds or true values than rank 0", cluster.rank),
                "run the same build, with the same system libraries, on every node");
    }
    std::vector<Slice> slices(in.count());
    for (Slice& slice : slices) slice = {in.word(), in.word(), in.word(), in.word()};
    cluster.gather(failure ? answer(failure, {})
                           : work_on(slices, cluster.rank, {study, seed, engine}));
  }
}

}  // namespace salvage
