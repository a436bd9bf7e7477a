#include "runner/study/plan.hpp"

#include <bit>
#include <charconv>

#include "runner/engine/bytes.hpp"
#include "runner/io/json.hpp"

namespace salvage {
namespace {

constexpr uint64_t max_block_size = uint64_t{1} << 32U, max_chunk_size = uint64_t{1} << 22U;

Error malformed(const std::string& cause) { return {Fault::failed, cause}; }

// A lone finite number stands as it is. JSON has no other kind, so in a list those are text.
Json json_of(const std::vector<double>& numbers) {
  Json list = Json::array();
  for (const double x : numbers) {
    if (!std::isfinite(x)) {
      list.push_back(std::isnan(x) ? "nan" : x > 0 ? "inf" : "-inf");
    } else if (is_whole(x) && !std::signbit(x) && x < 0x1p53) {
      list.push_back(static_cast<uint64_t>(x));
    } else {
      list.push_back(x);
    }
  }
  return numbers.size() == 1 && std::isfinite(numbers[0]) ? list[0] : list;
}

double number_from(const Json& json) {
  if (json.is_number()) return json;
  if (json == "inf" || json == "-inf") return json == "inf" ? infinity : -infinity;
  if (json == "nan") return unknown;
  throw malformed("a list holds something other than numbers");
}

std::string line_of(Json head, const Finding& finding) {
  for (const auto& [name, text] : finding.texts) head[name] = text;
  for (const auto& [name, numbers] : finding.numbers) head[name] = json_of(numbers);
  return head.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Finding finding_from(std::string_view line) {
  const Json json = Json::parse(line, nullptr, false);
  if (!json.is_object()) throw malformed("a line is no JSON object");
  Finding finding;
  for (const auto& [name, value] : json.items()) {
    if (value.is_string()) {
      finding.texts[name] = value;
      continue;
    }
    std::vector<double>& numbers = finding.numbers[name];
    for (const Json& item : value) numbers.push_back(number_from(item));
  }
  return finding;
}

Digest digest_from(std::string_view hex) {
  Digest digest;
  const auto read = [&](size_t at, uint64_t& word) {
    return std::from_chars(hex.data() + at, hex.data() + at + 16, word, 16).ptr ==
           hex.data() + at + 16;
  };
  if (hex.size() != 32 || !read(0, digest.high) || !read(16, digest.low))
    throw malformed("a problem has no digest");
  return digest;
}

std::string last_line(std::string_view body) {
  return fmt::format("{{\"checksum\":\"{:016x}\"}}\n", checksum_of(body));
}

void head_fields(Plan& plan, Fields field) {
  field("suite_digest", plan.suite_digest);
  field("fingerprint", plan.fingerprint);
  field("replanned", plan.is_replanned, true);
}

}  // namespace

void Plan::OfCell::fields(Fields& field) {
  field("description", description);
  field("layout", partition.layout, Layout::along);
  field("block_size", partition.block_size, max_block_size);
  field("chunk_size", partition.chunk_size, max_chunk_size);
  field("max_proposals", max_proposals, proposal_limit);
  Fields::require(std::has_single_bit(partition.block_size) && max_proposals > 0, "block_size");
  Fields::require(partition.chunk_size > 0 && partition.chunk_size % lane_count == 0, "chunk_size");

  std::vector<double> values;
  std::vector<double> moments;
  std::vector<double> weighted(infinite_weighted_moments.begin(), infinite_weighted_moments.end());
  for (const Truth& truth : truths) {
    values.push_back(truth.value);
    moments.push_back(truth.infinite_moment);
  }
  field("truths", values);
  field("infinite_moments", moments);
  field("infinite_weighted_moments", weighted);
  Fields::require(moments.size() == values.size() && weighted.size() == values.size(), "truths");
  const auto order_of = [](double order) {
    Fields::require(std::abs(order) <= 4, "infinite_moments");
    return static_cast<int>(order);
  };
  truths.clear();
  infinite_weighted_moments.clear();
  for (size_t f = 0; f < values.size(); ++f) {
    truths.push_back({values[f], order_of(moments[f])});
    infinite_weighted_moments.push_back(order_of(weighted[f]));
  }
}

std::string Plan::text() const {
  Plan head{suite_digest, fingerprint, is_replanned};
  Finding first;
  head_fields(head, Fields::writing(first));
  std::string body = line_of(Json::object(), first);
  for (size_t c = 0; c < cells.size(); ++c) {
    Finding finding;
    Fields fields = Fields::writing(finding);
    OfCell(cells[c]).fields(fields);
    body += line_of({{"cell", c + 1}}, finding);
  }
  for (const Findings::Key& key : findings->keys())
    body += line_of({{"search", key.first}, {"problem", key.second.hex()}}, *findings->get(key));
  return body + last_line(body);
}

Plan Plan::parse(std::string_view text) {
  std::string_view body = text.substr(0, text.size() - std::min(text.size(), last_line("").size()));
  if (!body.ends_with('\n') || text.substr(body.size()) != last_line(body))
    throw malformed("its checksum is wrong");
  const auto next = [&] {
    const size_t end = body.find('\n');
    return finding_from(std::exchange(body, body.substr(end + 1)).substr(0, end));
  };
  Plan plan;
  head_fields(plan, Fields::reading(next()));
  while (!body.empty()) {
    Finding finding = next();
    if (auto search = finding.texts.extract("search")) {
      const Digest problem = digest_from(finding.texts["problem"]);
      finding.texts.erase("problem");
      plan.findings->add({search.mapped(), problem}, std::move(finding));
      continue;
    }
    Fields fields = Fields::reading(finding);
    plan.cells.emplace_back().fields(fields);
  }
  return plan;
}

}  // namespace salvage
