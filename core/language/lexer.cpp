#include "core/language/lexer.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

struct Spelling {
  std::string_view written, meant;
};

// Longer spellings come first. Beside our own are those of Python, R, MATLAB, C and typeset text.
constexpr auto spellings = std::to_array<Spelling>({
    {"%%", "%%"},     {"%", "%"},       {"**", "^"},      {".^", "^"},       {".*", "*"},
    {"./", "/"},      {"<=", "<="},     {">=", ">="},     {"==", "=="},      {"!=", "!="},
    {"~=", "!="},     {"&&", "and"},    {"||", "or"},     {"&", "and"},      {"|", "|"},
    {"!", "not"},     {"~", "not"},     {"+", "+"},       {"-", "-"},        {"*", "*"},
    {"/", "/"},       {"^", "^"},       {"<", "<"},       {">", ">"},        {"=", "="},
    {"(", "("},       {")", ")"},       {"[", "["},       {"]", "]"},        {",", ","},
    {"?", "?"},       {"\u2212", "-"},  {"\u2013", "-"},  {"\u00d7", "*"},   {"\u00b7", "*"},
    {"\u22c5", "*"},  {"\u00f7", "/"},  {"\u2264", "<="}, {"\u2265", ">="},  {"\u2260", "!="},
    {"\u00b2", "^2"}, {"\u00b3", "^3"}, {"\u03c0", "pi"}, {"\u221e", "inf"}, {"\u221a", "sqrt"},
    {" ", ""},        {"\t", ""},       {"\n", ""},       {"\r", ""},        {"\u00a0", ""},
    {"\u2009", ""},   {"\u202f", ""},
});

// What may stand before a name, and the home that it means.
constexpr auto modules = std::to_array<Spelling>({
    {"np.", "np."},
    {"numpy.", "np."},
    {"math.", "math."},
    {"Math.", "Math."},
    {"std::", "std::"},
    {"scipy.special.", "special."},
    {"special.", "special."},
    {"ROOT::", ""},
    {"TMath::", "TMath::"},
    {"stats::", ""},
    {"base::", ""},
});

bool is_digit(char c) { return c >= '0' && c <= '9'; }

const Spelling* spelling_at(std::string_view rest) {
  for (const Spelling& spelling : spellings) {
    if (rest.starts_with(spelling.written)) return &spelling;
  }
  return nullptr;
}

// Letters outside ASCII are welcome in names, unless they spell a symbol.
bool continues_name(std::string_view rest) {
  if (rest.empty()) return false;
  const auto c = static_cast<unsigned char>(rest.front());
  return c >= 0x80 ? spelling_at(rest) == nullptr : std::isalnum(c) != 0 || c == '_';
}

class Lexer {
 public:
  explicit Lexer(std::string_view text) : text_(text) {}

  std::vector<Token> tokens() {
    while (at_ < text_.size()) {
      const std::string_view rest = text_.substr(at_);
      if (is_digit(rest[0]) || (rest[0] == '.' && is_digit(peek(1)))) {
        number();
      } else if (const Spelling* spelling = spelling_at(rest)) {
        symbol(*spelling);
      } else if (rest[0] == '.' && !tokens_.empty() && tokens_.back().text == ")" &&
                 continues_name(rest.substr(1))) {
        symbol({".", "."});
      } else if (continues_name(rest)) {
        name();
      } else {
        throw syntax_error(
            text_, at_, fmt::format("\"{}\" has no meaning here", excerpt(rest.substr(0, 1))),
            rest[0] == '"' || rest[0] == '\'' ? "write names without quotes"
                                              : "use + - * / ^, comparisons, and round brackets");
      }
    }
    tokens_.push_back({.begin = at_, .end = at_});
    return std::move(tokens_);
  }

 private:
  [[nodiscard]] char peek(size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }

  void number() {
    const size_t begin = at_;
    std::string digits;
    const auto take_digits = [&] {
      for (; is_digit(peek()) || (peek() == '_' && is_digit(peek(1))); ++at_) {
        if (peek() != '_') digits += peek();
      }
    };
    take_digits();
    if (peek() == '.') {
      digits += text_[at_++];
      take_digits();
    }
    const size_t sign = peek(1) == '-' || peek(1) == '+' ? 1 : 0;
    if ((peek() == 'e' || peek() == 'E') && is_digit(peek(1 + sign))) {
      digits += text_.substr(at_, 1 + sign);
      at_ += 1 + sign;
      take_digits();
    }
    const double value = read_double(digits).value_or(unknown);
    if (!std::isfinite(value) ||
        (value == 0 && digits.find_first_of("123456789") < digits.find_first_of("eE"))) {
      throw syntax_error(text_, begin, excerpt(digits) + " is beyond the range of a double",
                         "write a very large or small factor as exp(...)");
    }
    tokens_.push_back({Token::Kind::number, digits, value, begin, at_});
  }

  void symbol(const Spelling& spelling) {
    const size_t begin = std::exchange(at_, at_ + spelling.written.size());
    const std::string meant(spelling.meant);
    if (meant == "^2" || meant == "^3") {
      if (!tokens_.empty() && tokens_.back().end == begin && tokens_.back().text.empty()) {
        throw syntax_error(text_, begin, "a superscript of several digits", "write it with ^");
      }
      tokens_.push_back({Token::Kind::symbol, "^", 0, begin, begin});
      tokens_.push_back({Token::Kind::number, "", meant == "^2" ? 2.0 : 3.0, begin, at_});
    } else if (meant == "pi" || meant == "inf" || meant == "sqrt") {
      tokens_.push_back({Token::Kind::name, meant, 0, begin, at_});
    } else if (!meant.empty()) {
      tokens_.push_back({Token::Kind::symbol, meant, 0, begin, at_});
    }
  }

  void name() {
    const size_t begin = at_;
    std::string_view home;
    for (const auto& [module, meant] : modules) {
      if (text_.substr(at_).starts_with(module) &&
          continues_name(text_.substr(at_ + module.size()))) {
        at_ += module.size();
        home = meant;
      }
    }
    const size_t start = at_;
    // R puts dots inside names, such as Sepal.Length and theta.1.
    while (continues_name(text_.substr(at_)) ||
           (peek() == '.' && std::isalnum(static_cast<unsigned char>(peek(1))) != 0)) {
      ++at_;
    }
    const std::string word(text_.substr(start, at_ - start));
    const bool is_operator = word == "and" || word == "or" || word == "not";
    tokens_.push_back(
        {is_operator ? Token::Kind::symbol : Token::Kind::name, word, 0, begin, at_, home});
  }

  std::string_view text_;
  size_t at_ = 0;
  std::vector<Token> tokens_;
};

}  // namespace

std::vector<Token> tokenize(std::string_view text) { return Lexer(text).tokens(); }

Error syntax_error(std::string_view text, size_t offset, const std::string& cause,
                   const std::string& remedy) {
  const auto is_continuation = [](char c) {
    return (static_cast<unsigned char>(c) & 0xC0U) == 0x80;
  };
  size_t start = offset > 60 ? offset - 60 : 0;
  while (start < offset && is_continuation(text[start])) ++start;
  const std::string_view before = text.substr(start, offset - start);
  const auto indent =
      std::ssize(before) - std::count_if(before.begin(), before.end(), is_continuation);
  return bad_input(
      fmt::format("{}\n    {}\n    {:{}}^", cause, excerpt(text.substr(start), 90), "", indent),
      remedy);
}

}  // namespace salvage
