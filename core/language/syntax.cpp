#include "core/language/syntax.hpp"

#include "core/base/text.hpp"
#include "core/language/lexer.hpp"
#include "core/language/vocabulary.hpp"

namespace salvage {
namespace {

// From loosest to tightest: or, and, not, comparisons, + -, * / %, %%, unary minus, ^.
class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text), tokens_(tokenize(text)) {}

  Syntax whole() {
    Syntax tree = disjunction();
    if (next().kind != Token::Kind::end) throw unexpected("");
    return tree;
  }

 private:
  using Rule = Syntax (Parser::*)();
  using Symbols = std::initializer_list<std::string_view>;

  [[nodiscard]] const Token& next() const { return tokens_[at_]; }

  [[nodiscard]] bool sees(Symbols symbols) const {
    return next().kind == Token::Kind::symbol &&
           std::find(symbols.begin(), symbols.end(), next().text) != symbols.end();
  }

  [[nodiscard]] bool sees_comparison() const { return sees({"<", "<=", ">", ">=", "==", "!="}); }

  bool takes(std::string_view symbol) {
    if (!sees({symbol})) return false;
    ++at_;
    return true;
  }

  void expect(std::string_view symbol) {
    if (!takes(symbol)) throw unexpected(symbol);
  }

  [[nodiscard]] Error error(const std::string& cause, const std::string& remedy) const {
    return syntax_error(text_, next().begin, cause, remedy);
  }

  [[nodiscard]] Error unexpected(std::string_view wanted) const {
    if (next().kind == Token::Kind::end) {
      return error("the formula ends too early", fmt::format("add the missing {}", wanted));
    }
    if (sees({"="})) return error("a single = compares nothing", "write == to test for equality");
    if (sees({"not"}))
      return error("a factorial is not written with !", "write gamma(x + 1) for x!");
    if (sees({"["}))
      return error("a variable has no index",
                   "write x1, x2, ... for the coordinates, or name them with variables=[...]");
    if (sees({","}) && wanted.empty()) {
      return error("a comma outside a call", "write decimals with a point, as in 0.5");
    }
    if (next().kind != Token::Kind::symbol || sees({"("})) {
      const std::string left =
          excerpt(text_.substr(0, next().begin).substr(tokens_[at_ - 1].begin));
      return error("two values stand side by side", remedy_between(std::string(trim(left))));
    }
    return error(fmt::format("\"{}\" is out of place", next().text),
                 wanted.empty() ? "remove it" : fmt::format("a {} is missing before it", wanted));
  }

  [[nodiscard]] std::string remedy_between(const std::string& left) const {
    const Token& before = tokens_[at_ - 1];
    const std::string right = sees({"("}) ? "(...)" : excerpt(next().text);
    if (right == "if") return "write if(condition, a, b)";
    if (left == "√") return fmt::format("write sqrt({})", right);
    if (before.kind == Token::Kind::name && is_function(before.text))
      return fmt::format("write {}({})", left, right);
    if (before.kind == Token::Kind::number && next().kind == Token::Kind::number)
      return "write a number without spaces, or put an operator between the two";
    return fmt::format("to multiply them write {}*{}", left, right);
  }

  [[nodiscard]] Error too_deep() const {
    return error(fmt::format("the formula is nested more than {} deep", max_formula_depth),
                 "put a long series into data and write sum(...)");
  }

  [[nodiscard]] Error too_long() const {
    return error(
        fmt::format("the formula has a chain of more than {} operations", max_formula_depth),
        "group them in brackets, or put a long series into data and write prod(...)");
  }

  struct Term {
    bool is_subtracted;
    Syntax tree;
    size_t end;  // of its tokens
  };
  static constexpr size_t terms_in_a_stretch = 32;

  [[nodiscard]] Syntax finished(Syntax node, size_t first) const {
    const size_t begin = tokens_[first].begin;
    node.text = excerpt(text_.substr(begin, tokens_[at_ - 1].end - begin));
    for (const Syntax& arg : node.args) {
      node.depth = std::max(node.depth, arg.depth + 1);
      node.size += arg.size;
    }
    if (node.depth > max_formula_depth) throw too_deep();
    return node;
  }

  template <class... Operands>
  [[nodiscard]] Syntax operation(const std::string& name, size_t first,
                                 Operands... operands) const {
    Syntax node{.kind = Syntax::Kind::call, .name = name};
    (node.args.push_back(std::move(operands)), ...);
    return finished(std::move(node), first);
  }

  // Guards the stack against brackets and signs, which nest without making the tree deeper.
  Syntax nested(Rule rule) {
    if (++nesting_ > max_formula_depth) throw too_deep();
    Syntax tree = (this->*rule)();
    --nesting_;
    return tree;
  }

  Syntax left_to_right(Symbols symbols, Rule operand) {
    const size_t first = at_;
    Syntax tree = (this->*operand)();
    for (size_t terms = 1; sees(symbols); ++terms) {
      const std::string name = sees({"|"}) ? "or" : next().text;
      ++at_;
      Syntax right = (this->*operand)();
      if ((name == "and" || name == "or") &&
          (tree.kind == Syntax::Kind::number || right.kind == Syntax::Kind::number)) {
        throw error(fmt::format("\"{}\" joins conditions, and here it has a number", name),
                    "write both out, as in x == 1 or x == 2; for x & 1 write mod(x, 2)");
      }
      if (tree.depth >= max_formula_depth && terms > max_formula_depth / 2) throw too_long();
      tree = operation(name, first, std::move(tree), std::move(right));
    }
    return tree;
  }

  // The order of additions is in the bits, so only a sum that is too long to be one chain is cut
  // into several.
  Syntax sum() {
    const size_t first = at_;
    std::vector<Term> terms;
    terms.push_back({false, product(), at_});
    size_t depth = terms[0].tree.depth;
    while (sees({"+", "-"})) {
      const bool is_subtracted = tokens_[at_++].text == "-";
      terms.push_back({is_subtracted, product(), at_});
      depth = std::max<size_t>(depth, terms.back().tree.depth) + 1;
    }
    const size_t stretch = depth <= max_formula_depth ? terms.size() : terms_in_a_stretch;
    while (terms.size() > 1) {
      std::vector<Term> sums;
      for (size_t k = 0; k < terms.size(); ++k) {
        Term& term = terms[k];
        at_ = term.end;
        if (k % stretch == 0) {
          sums.push_back(std::move(term));
          continue;
        }
        sums.back().tree = operation(term.is_subtracted == sums.back().is_subtracted ? "+" : "-",
                                     first, std::move(sums.back().tree), std::move(term.tree));
        sums.back().end = at_;
      }
      terms = std::move(sums);
    }
    return std::move(terms[0].tree);
  }

  Syntax disjunction() { return left_to_right({"or", "|"}, &Parser::conjunction); }
  Syntax conjunction() { return left_to_right({"and"}, &Parser::negation); }
  Syntax product() { return left_to_right({"*", "/", "%"}, &Parser::remainder); }
  Syntax remainder() { return left_to_right({"%%"}, &Parser::signed_power); }

  Syntax negation() {
    const size_t first = at_;
    if (!takes("not")) return comparison();
    const char sign = text_[tokens_[first].begin];
    if ((sign != '!' && sign != '~') || sees({"not"}))
      return operation("not", first, nested(&Parser::negation));
    // R reads !a * b as !(a * b), and C and MATLAB as (!a) * b.
    Syntax operand = nested(&Parser::primary);
    if (sees({"+", "-", "*", "/", "%", "%%", "^"}) || sees_comparison()) {
      throw error(fmt::format("languages differ on how far {} reaches", sign),
                  fmt::format("add brackets: {0}(x > 1), or ({0}(x > 1)) * x", sign));
    }
    return operation("not", first, std::move(operand));
  }

  // a < b < c is (a < b) and (b < c).
  Syntax comparison() {
    const size_t first = at_;
    Syntax left = sum();
    std::optional<Syntax> chain;
    while (sees_comparison()) {
      const std::string name = tokens_[at_++].text;
      Syntax right = sum();
      const bool goes_on = sees_comparison();
      if (goes_on && (name == "==" || name == "!=" || sees({"==", "!="}))) {
        throw error("languages differ on a chain of comparisons with == or !=",
                    "add brackets, as in (x > 1) != (x > 3), or join them with \"and\"");
      }
      if (goes_on && (copied_ += right.size) > max_formula_length) {
        throw error("chains of comparisons are nested too deep", "join them with \"and\"");
      }
      Syntax shared = goes_on ? right : Syntax{};
      Syntax link = operation(name, first, std::move(left), std::move(right));
      chain = chain ? operation("and", first, std::move(*chain), std::move(link)) : std::move(link);
      left = std::move(shared);
    }
    return chain ? std::move(*chain) : std::move(left);
  }

  Syntax signed_power() {
    const size_t first = at_;
    if (takes("+")) return nested(&Parser::signed_power);
    if (takes("-")) return operation("-", first, nested(&Parser::signed_power));
    Syntax base = primary();
    if (!takes("^")) return base;
    Syntax exponent = nested(&Parser::signed_power);
    return operation("^", first, std::move(base), std::move(exponent));
  }

  Syntax primary() {
    const size_t first = at_;
    const Token& token = next();
    if (token.kind == Token::Kind::number) {
      ++at_;
      return finished({.number = token.number}, first);
    }
    if (token.kind == Token::Kind::name) {
      ++at_;
      if (!takes("(")) return finished({.kind = Syntax::Kind::name, .name = token.text}, first);
      // R writes a list as c(1, 2).
      const auto kind = token.text == "c" ? Syntax::Kind::list : Syntax::Kind::call;
      Syntax call{.kind = kind, .name = token.text, .home = token.home, .args = items(")")};
      if (takes(".")) add_method(call);
      // And NumPy as np.array([1, 2]).
      if ((call.name == "array" || call.name == "asarray") && call.args.size() == 1 &&
          call.args[0].kind == Syntax::Kind::list)
        return std::move(call.args[0]);
      return finished(std::move(call), first);
    }
    if (takes("[")) return finished({.kind = Syntax::Kind::list, .args = items("]")}, first);
    if (takes("?")) return finished({.kind = Syntax::Kind::unknown}, first);
    if (takes("|")) {
      Syntax inner = nested(&Parser::sum);
      expect("|");
      return operation("abs", first, std::move(inner));
    }
    if (!takes("(")) throw unexpected("value");
    Syntax inner = nested(&Parser::disjunction);
    expect(")");
    return inner;
  }

  // SciPy's norm(1, 2).pdf(x) is norm.pdf(x, 1, 2).
  void add_method(Syntax& call) {
    call.name += "." + tokens_[at_++].text;
    expect("(");
    std::vector<Syntax> point = items(")");
    if (point.size() != 1)
      throw error("a method of a frozen distribution takes one point",
                  "write it as in norm(1, 2).pdf(x)");
    call.args.insert(call.args.begin(), std::move(point[0]));
  }

  std::vector<Syntax> items(std::string_view closer) {
    std::vector<Syntax> found;
    while (!takes(closer)) {
      if (next().kind == Token::Kind::end) throw unexpected(closer);
      std::string keyword;
      if (next().kind == Token::Kind::name && tokens_[at_ + 1].text == "=") {
        keyword = next().text;
        at_ += 2;
      }
      found.push_back(nested(&Parser::disjunction));
      found.back().keyword = keyword;
      if (!takes(",") && !sees({closer})) throw unexpected(closer);
    }
    return found;
  }

  std::string_view text_;
  std::vector<Token> tokens_;
  size_t at_ = 0, nesting_ = 0, copied_ = 0;
};

}  // namespace

bool mentions_name(const Syntax& syntax, std::string_view name) {
  return (syntax.kind == Syntax::Kind::name && syntax.name == name) ||
         std::any_of(syntax.args.begin(), syntax.args.end(),
                     [&](const Syntax& arg) { return mentions_name(arg, name); });
}

bool has_unknown(const Syntax& syntax) {
  return syntax.kind == Syntax::Kind::unknown ||
         std::any_of(syntax.args.begin(), syntax.args.end(), has_unknown);
}

Syntax parse(std::string_view text) {
  if (text.size() > max_formula_length) {
    throw bad_input(fmt::format("the formula has {} characters, and the limit is {}",
                                with_commas(text.size()), with_commas(max_formula_length)),
                    "put a long series into data and write sum(...)");
  }
  if (trim(text).empty()) throw bad_input("the formula is empty", "write one, such as x^2");
  return Parser(text).whole();
}

}  // namespace salvage
