// A study in two shards, merged, checked and looked into.
#include <iostream>
#include <salvage/salvage.hpp>

int main() {
  using salvage::Format;
  const salvage::SuiteSource suite{.toml = R"toml(
    seed = 1
    [[experiment]]
    target = "student_t(3)"
    proposal = "cauchy(0, 1)"
    n = 10
    h = ["x > 2"]
  )toml"};
  const salvage::Context context{
      .threads = 2, .on_note = [](const salvage::Note& note) { std::cerr << note.text << '\n'; }};
  salvage::run({.suite = suite, .out = "half-1", .shard = {{1, 2}}}, context);
  salvage::run({.suite = suite, .out = "half-2", .shard = {{2, 2}}}, context);
  std::cout << salvage::merge({{"half-1", "half-2"}, "joined"}, context).render(Format::csv);
  std::cout << salvage::rerun({"joined"}, context).render(Format::table);
  std::cout << salvage::replay({.folder = "joined", .replication = 42}).render(Format::csv);
  std::cout << salvage::report({"joined"}).render(Format::table);
}
