#include "runner/folder/checkpoint.hpp"

#include "runner/engine/bytes.hpp"
#include "salvage/version.hpp"

namespace salvage {
namespace {

constexpr std::string_view magic = "salvage\n";
constexpr size_t word_size = 8;

}  // namespace

Checkpoint Checkpoint::of(const Study& study, uint64_t seed, std::vector<MergeTree> trees) {
  Checkpoint checkpoint{numerics_version,  seed, study.suite.digest,
                        study.fingerprint, {},   std::move(trees)};
  for (const StudyCell& cell : study.cells) {
    checkpoint.truths.emplace_back();
    for (const Integrand& h : cell.integrands) checkpoint.truths.back().push_back(h.truth.value);
  }
  return checkpoint;
}

std::string Checkpoint::encode() const {
  ByteWriter out{std::string(magic)};
  for (const uint64_t word : {folder_format, numerics, seed}) out.word(word);
  out.text(suite_digest);
  out.text(fingerprint);
  out.word(trees.size());
  for (size_t c = 0; c < trees.size(); ++c) {
    out.word(truths[c].size());
    for (const double truth : truths[c]) out.number(truth);
    out.tree(trees[c]);
  }
  out.word(checksum_of(out.bytes));
  return std::move(out.bytes);
}

Checkpoint Checkpoint::decode(std::string_view bytes) {
  if (!bytes.starts_with(magic) || bytes.size() < magic.size() + word_size)
    throw Error(Fault::failed, "it does not start as a checkpoint does");
  const std::string_view body = bytes.substr(0, bytes.size() - word_size);
  if (ByteReader(bytes.substr(body.size())).word() != checksum_of(body))
    throw Error(Fault::failed, "its checksum is wrong");
  ByteReader in(body.substr(magic.size()));
  if (const uint64_t format = in.word(); format == 0 || format > folder_format) {
    throw Error(Fault::failed,
                fmt::format("it has format {}, which this salvage does not know", format));
  }
  Checkpoint checkpoint{in.word(), in.word(), in.text(), in.text()};
  const size_t cells = in.count();
  while (checkpoint.trees.size() < cells) {
    for (double& truth : checkpoint.truths.emplace_back(in.count())) truth = in.number();
    checkpoint.trees.push_back(in.tree());
  }
  if (!in.at_end()) throw Error(Fault::failed, "it goes on after its end");
  return checkpoint;
}

uint64_t Checkpoint::total(uint64_t Tally::*field) const {
  uint64_t sum = 0;
  for (const MergeTree& tree : trees) {
    for (const MergeTree::Subtree& subtree : tree.subtrees()) sum += subtree.tally.*field;
  }
  return sum;
}

bool Checkpoint::fits(const Study& study) const {
  if (trees.size() != study.cells.size()) return false;
  for (size_t c = 0; c < trees.size(); ++c) {
    const StudyCell& cell = study.cells[c];
    if (truths[c].size() != cell.integrands.size()) return false;
    for (const MergeTree::Subtree& subtree : trees[c].subtrees()) {
      if (subtree.tally.outputs.size() != cell.integrands.size() * cell.estimators.size())
        return false;
    }
  }
  return true;
}

void Checkpoint::impose_on(Study& study) const {
  for (size_t c = 0; c < truths.size(); ++c) {
    Partition partition = study.cells[c].partition();
    partition.block_size = trees[c].block_size();
    study.cells[c].stored_partition = partition;
    for (size_t f = 0; f < truths[c].size(); ++f)
      study.cells[c].integrands[f].truth.value = truths[c][f];
  }
  study.is_replanned = study.fresh_fingerprint() != fingerprint;
  study.fingerprint = fingerprint;
}

}  // namespace salvage
