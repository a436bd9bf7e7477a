#include "runner/cluster/ranks.hpp"

#include "core/simd/path.hpp"
#include "runner/engine/bytes.hpp"

namespace salvage {
namespace {

enum Message : uint64_t { stop, study_follows, round_follows };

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

// Every rank must answer, so no error may escape.
std::optional<Error> failure_of(const std::function<void()>& action) {
  try {
    action();
    return std::nullopt;
  } catch (const Error& error) {
    return error;
  } catch (const Stopped&) {
    return Error(Fault::interrupted, "interrupted");
  } catch (const std::exception& error) {
    return Error(Fault::failed, error.what());
  }
}

// A rank's answer to a round.
struct Answer {
  std::optional<Error> failure{};
  std::vector<MergeTree> trees{};  // one for each of its slices
  std::string findings{};          // a plan with all of them, if it has made new ones

  [[nodiscard]] std::string encode() const {
    ByteWriter out;
    out.word(failure ? static_cast<uint64_t>(failure->fault()) : 0);
    out.text(failure ? failure->cause() : "");
    out.text(failure ? failure->remedy() : "");
    out.text(findings);
    out.word(trees.size());
    for (const MergeTree& tree : trees) out.tree(tree);
    return std::move(out.bytes);
  }

  static Answer decode(std::string_view message) {
    ByteReader in(message);
    Answer answer;
    const uint64_t fault = in.word();
    const std::string cause = in.text();
    const std::string remedy = in.text();
    if (fault != 0) answer.failure.emplace(static_cast<Fault>(fault), cause, remedy);
    answer.findings = in.text();
    for (size_t count = in.count(); count > 0; --count) answer.trees.push_back(in.tree());
    return answer;
  }
};

Answer work_on(const std::vector<Slice>& slices, size_t rank, const Execution& execution) {
  const Study& study = execution.study;
  Answer answer;
  answer.trees.reserve(slices.size());
  std::vector<Job> jobs;
  for (const Slice& slice : slices) {
    if (slice.rank != rank) continue;
    MergeTree& tree =
        answer.trees.emplace_back(study.cells[slice.cell].block_size(), slice.first_block);
    jobs.push_back(execution.job(slice.cell, tree, slice.end));
  }
  const size_t known = study.findings->size();
  answer.failure = failure_of([&] { execution.call.engine.run(jobs); });
  if (rank > 0 && study.findings->size() > known)
    answer.findings = Plan{.findings = study.findings}.text();
  return answer;
}

Study read_study(ByteReader& in, Call& call) {
  if (in.word() != uint64_t{simd::has_fma()}) {
    throw Error(Fault::failed,
                "some ranks have a fused multiply-add and some do not, so their bits would differ",
                "run on nodes of one kind");
  }
  const Plan plan = Plan::parse(in.text());
  const std::string name = in.text();
  const std::string text = in.text();
  Suite suite = parse_suite(text, name, [&](const std::string& /*file*/) { return in.text(); });
  suite.digest = plan.suite_digest;  // a folder keeps its own when a note is corrected
  return plan_study(std::move(suite), call, plan);
}

std::string broadcast(Cluster& cluster, std::string message, Call& call) {
  call.on_caller([&] { message = cluster.broadcast(std::move(message)); });
  return message;
}

std::vector<std::string> gather(Cluster& cluster, const Answer& answer, Call& call) {
  std::vector<std::string> messages;
  call.on_caller([&] { messages = cluster.gather(answer.encode()); });
  return messages;
}

void serve_rounds(Cluster& cluster, Call& call) {
  Study study;
  std::optional<Error> failure;
  while (true) {
    const std::string message = broadcast(cluster, "", call);
    ByteReader in(message);
    const uint64_t kind = in.word();
    if (kind == stop) return;
    if (kind == study_follows) {
      failure = failure_of([&] { study = read_study(in, call); });
      continue;
    }
    const uint64_t seed = in.word();
    std::vector<Slice> slices(in.count());
    for (Slice& slice : slices) slice = {in.word(), in.word(), in.word(), in.word()};
    gather(cluster, failure ? Answer{failure} : work_on(slices, cluster.rank, {study, seed, call}),
           call);
  }
}

}  // namespace

Ranks::Ranks(Cluster& cluster, const Study& study, Call& call) : cluster_(cluster) {
  ByteWriter out;
  out.word(study_follows);
  out.word(uint64_t{simd::has_fma()});
  out.text(study.plan().text());
  out.text(study.suite.name);
  out.text(study.suite.text);
  // In the order in which they are asked for.
  for (const auto& file : study.suite.files) out.text(file.second);
  broadcast(cluster_, out.bytes, call);
}

void Ranks::advance(const Execution& execution, std::vector<MergeTree>& trees,
                    const std::vector<uint64_t>& ends) {
  const Study& study = execution.study;
  Call& call = execution.call;
  for (size_t c = 0; c < trees.size(); ++c) {
    if (trees[c].end_replication() < ends[c]) trees[c].drop_partial_block();
  }
  while (true) {
    const std::vector<Slice> slices =
        deal(study, trees, ends, count(), call.engine.threads(), round_work_);
    if (slices.empty()) return;
    const Stopwatch stopwatch;
    ByteWriter out;
    for (const uint64_t word : {uint64_t{round_follows}, execution.seed, uint64_t{slices.size()}})
      out.word(word);
    for (const Slice& slice : slices) {
      for (const uint64_t word : {slice.rank, slice.cell, slice.first_block, slice.end})
        out.word(word);
    }
    broadcast(cluster_, out.bytes, call);

    auto slice = slices.begin();
    for (const std::string& message : gather(cluster_, work_on(slices, 0, execution), call)) {
      const Answer answer = Answer::decode(message);
      if (!answer.findings.empty()) study.findings->add_all(*Plan::parse(answer.findings).findings);
      for (const MergeTree& part : answer.trees) {
        const uint64_t unseen = slice->rank > 0 ? part.total().proposals : 0;
        call.monitor->add(unseen, real(unseen) * study.cells[slice->cell].scheme->work_each);
        trees[(slice++)->cell].append(part);
      }
      // What later ranks have done does not join on to a part that is cut short.
      if (answer.failure && answer.failure->fault() == Fault::interrupted) throw Stopped();
      if (answer.failure) throw Error(*answer.failure);
    }
    execution.at_safe_point();
    round_work_ =
        std::min(round_work_ * std::clamp(round_seconds / stopwatch.seconds(), 0.25, 4.0), 1e13);
  }
}

// A rank that is stopped still answers, so that rank 0 can save what there is.
void serve(Cluster& cluster, const Context& context) {
  Context unstopped = context;
  unstopped.stop = {};
  Call call(unstopped);
  call.perform([&] {
    call.monitor->listen_to(context.stop);
    serve_rounds(cluster, call);
  });
}

void dismiss(Cluster& cluster) {
  ByteWriter out;
  out.word(stop);
  cluster.broadcast(out.bytes);
}

}  // namespace salvage
