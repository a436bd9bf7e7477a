#include "runner/cli/options.hpp"

#include <random>

#include "core/base/text.hpp"
#include "runner/engine/engine.hpp"
#include "runner/io/console.hpp"

namespace salvage::cli {

Option seed_option() {
  return {"--seed", "N", "the seed of all random numbers; with none, one is picked and printed"};
}

uint64_t seed_from(const Value& options, std::optional<uint64_t> fallback) {
  if (const Value* seed = options.find("seed")) return seed->as_count(0, ~uint64_t{0});
  if (fallback) return *fallback;
  const uint64_t seed = std::random_device()();
  note(fmt::format("seed {0}: give --seed {0} to draw the same again", seed));
  return seed;
}

Option threads_option() {
  return {"--threads", "N",
          "how many threads to use (default: every core); results do not depend on it"};
}

size_t threads_from(const Value& options) {
  const Value* threads = options.find("threads");
  return threads != nullptr ? threads->as_count(1, max_threads) : 0;
}

Option functions_option() {
  return {"--h", "FORMULA", "a function whose mean is wanted; give as many as you like",
          Option::Kind::many_required};
}

Option estimators_option() {
  return {"--estimators", "A,B", "from ar, iar, iar_rescaled, mis, snis and rb (default: ar,rb)"};
}

Estimators estimators_from(const Value& options, const Provenance& provenance) {
  const Value* const listed = options.find("estimators");
  if (listed == nullptr) return choose_estimators({}, provenance);
  return within(listed->place,
                [&] { return choose_estimators(split(listed->text, ','), provenance); });
}

Option format_option(const std::vector<std::string>& formats) {
  return {"--format", "FORMAT",
          fmt::format("of standard output: {} (default: {})", join(formats), formats[0]),
          Option::Kind::one, formats};
}

std::string format_from(const Value& options, const std::vector<std::string>& formats) {
  const Value* format = options.find("format");
  return format != nullptr ? format->as_choice(formats) : formats[0];
}

}  // namespace salvage::cli
