#include "core/planning/findings.hpp"

namespace salvage {

void Fields::require(bool holds, const std::string& name) {
  if (holds) return;
  throw Error(Fault::failed,
              fmt::format("the stored plan is damaged: its \"{}\" makes no sense", name),
              "remove the plan from its folder; it is then made again, and the saved work is kept");
}

void Fields::operator()(const std::string& name, std::vector<double>& values) {
  if (to_ != nullptr) to_->numbers[name] = values;
  if (from_.numbers.contains(name)) values = from_.numbers.at(name);
}

void Fields::operator()(const std::string& name, std::string& text) {
  if (to_ != nullptr) to_->texts[name] = text;
  if (from_.texts.contains(name)) text = from_.texts.at(name);
}

void Fields::operator()(const std::string& name, double& value) {
  std::vector<double> values{value};
  (*this)(name, values);
  require(values.size() == 1, name);
  value = values[0];
}

uint64_t Fields::whole(const std::string& name, uint64_t value, uint64_t most) {
  double number = real(value);
  (*this)(name, number);
  require(is_whole(number) && number >= 0 && number <= real(most), name);
  return static_cast<uint64_t>(number);
}

const Finding* Findings::get(const Key& key) const {
  const std::lock_guard lock(mutex_);
  const auto found = findings_.find(key);
  return found != findings_.end() ? &found->second : behind_ ? behind_->get(key) : nullptr;
}

void Findings::add(const Key& key, Finding finding) {
  const std::lock_guard lock(mutex_);
  findings_.emplace(key, std::move(finding));
}

void Findings::add_all(const Findings& others) {
  for (const Key& key : others.keys()) add(key, *others.get(key));
}

std::vector<Findings::Key> Findings::keys() const {
  const std::lock_guard lock(mutex_);
  std::vector<Key> keys;
  for (const auto& entry : findings_) keys.push_back(entry.first);
  return keys;
}

size_t Findings::size() const {
  const std::lock_guard lock(mutex_);
  return findings_.size();
}

}  // namespace salvage
