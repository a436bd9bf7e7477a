#include "runner/engine/bytes.hpp"

#include <bit>
#include <cstring>

#include "core/base/digest.hpp"

namespace salvage {
namespace {

static_assert(std::endian::native == std::endian::little);

Error malformed() { return {Fault::failed, "it is cut short or malformed"}; }

// Visits the fields of an output in their order on the disk.
template <class Output, class Word, class Number>
void for_fields(Output& output, const Word& word, const Number& number) {
  auto& paired = output.moments;
  for (auto* moments : {&paired.x, &paired.y}) {
    word(moments->count);
    for (auto* field :
         {&moments->mean, &moments->m2, &moments->m3, &moments->m4, &moments->min, &moments->max})
      number(*field);
  }
  for (auto* field : {&paired.xy, &paired.xxy, &paired.xyy, &paired.xxyy}) number(*field);
  word(output.intervals);
  word(output.covered);
}

}  // namespace

void ByteWriter::word(uint64_t value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// The sign and payload of a NaN depend on the CPU.
void ByteWriter::number(double value) {
  word(std::bit_cast<uint64_t>(std::isnan(value) ? unknown : value));
}

void ByteWriter::text(std::string_view value) {
  word(value.size());
  bytes += value;
}

void ByteWriter::tree(const MergeTree& value) {
  for (const uint64_t field :
       {value.block_size(), value.first_block(), uint64_t{value.subtrees().size()}})
    word(field);
  for (const auto& [first, blocks, tally] : value.subtrees()) {
    for (const uint64_t field : {first, blocks, tally.replications, tally.completed,
                                 tally.proposals, tally.accepted, uint64_t{tally.outputs.size()}}) {
      word(field);
    }
    for (const Tally::Output& output : tally.outputs) {
      for_fields(
          output, [&](uint64_t field) { word(field); }, [&](double field) { number(field); });
    }
  }
}

std::string_view ByteReader::take(size_t size) {
  if (size > rest_.size()) throw malformed();
  return std::exchange(rest_, rest_.substr(size)).substr(0, size);
}

uint64_t ByteReader::word() {
  uint64_t value = 0;
  std::memcpy(&value, take(sizeof value).data(), sizeof value);
  return value;
}

double ByteReader::number() { return std::bit_cast<double>(word()); }

std::string ByteReader::text() { return std::string(take(word())); }

size_t ByteReader::count() {
  const uint64_t value = word();
  if (value > rest_.size() / sizeof value) throw malformed();
  return value;
}

uint64_t checksum_of(std::string_view bytes) {
  Digest digest;
  const size_t whole = bytes.size() / sizeof(uint64_t) * sizeof(uint64_t);
  for (ByteReader words(bytes.substr(0, whole)); !words.at_end();) digest.add(words.word());
  return digest.add(bytes.substr(whole)).low;
}

MergeTree ByteReader::tree() {
  const uint64_t block_size = word();
  const uint64_t first_block = word();
  if (block_size == 0) throw malformed();
  MergeTree value(block_size, first_block);
  for (size_t subtrees = count(); subtrees > 0; --subtrees) {
    MergeTree::Subtree subtree;
    Tally& tally = subtree.tally;
    for (uint64_t* field : {&subtree.first, &subtree.blocks, &tally.replications, &tally.completed,
                            &tally.proposals, &tally.accepted}) {
      *field = word();
    }
    for (size_t outputs = count(); outputs > 0; --outputs) {
      for_fields(
          tally.outputs.emplace_back(), [&](uint64_t& field) { field = word(); },
          [&](double& field) { field = number(); });
    }
    if (!value.can_append(subtree)) throw malformed();
    value.append(std::move(subtree));
  }
  return value;
}

}  // namespace salvage
