#include "core/language/definitions.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

class Expander {
 public:
  explicit Expander(const Definitions& definitions) : definitions_(definitions) {}

  Syntax expanded(const Syntax& syntax, size_t depth) {
    if (++size_ > max_formula_length || depth > max_formula_depth) {
      throw bad_input(
          fmt::format("with its definitions put in, the formula has more than {} parts, or is "
                      "nested more than {} deep",
                      with_commas(max_formula_length), max_formula_depth),
          "use each definition fewer times in the next");
    }
    if (is_defined(syntax)) return definition_of(syntax, depth);
    Syntax node{syntax.kind, syntax.number, syntax.name, syntax.home, syntax.keyword,
                {},          syntax.text};
    for (const Syntax& arg : syntax.args) {
      if (arg.keyword == "variables") check_variables(arg);
      const Syntax& done = node.args.emplace_back(expanded(arg, depth + 1));
      node.depth = std::max(node.depth, done.depth + 1);
      node.size += done.size;
    }
    return node;
  }

 private:
  [[nodiscard]] bool is_defined(const Syntax& syntax) const {
    return syntax.kind == Syntax::Kind::name && definitions_.contains(syntax.name);
  }

  void check_variables(const Syntax& list) const {
    for (const Syntax& item : list.args) check_variables(item);
    if (is_defined(list))
      throw bad_input(fmt::format("\"{}\" is both defined and a variable", excerpt(list.name)),
                      "rename one of them");
  }

  Syntax definition_of(const Syntax& name, size_t depth) {
    const auto first = std::find(open_.begin(), open_.end(), name.name);
    if (first != open_.end()) {
      throw bad_input(
          fmt::format("the definition of {} goes round in a circle: {} uses {}", excerpt(name.name),
                      excerpt(join({first, open_.end()}, " uses ")), excerpt(name.name)),
          "give each new quantity a name of its own");
    }
    open_.push_back(name.name);
    Syntax formula = expanded(definitions_.at(name.name), depth + 1);
    open_.pop_back();
    formula.keyword = name.keyword;
    formula.text = name.text;
    return formula;
  }

  const Definitions& definitions_;
  std::vector<std::string> open_;
  size_t size_ = 0;
};

}  // namespace

Syntax with_definitions(const Syntax& syntax, const Definitions& definitions) {
  return definitions.empty() ? syntax : Expander(definitions).expanded(syntax, 1);
}

}  // namespace salvage
