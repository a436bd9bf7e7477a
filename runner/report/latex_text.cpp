#include "runner/report/latex_text.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

// In points: a line may break after a sign beyond the first, and after anything beyond the second.
constexpr double long_word = 40, longest_word = 70;

// Each sign, and then its command in mathematics.
constexpr std::string_view signs =
    "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota "
    "κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ "
    "phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ "
    "Psi Ω Omega ± pm ∓ mp ≤ le ≥ ge ≠ ne ≈ approx ∼ sim ≡ equiv ∝ propto ≪ ll ≫ gg × times ÷ div "
    "· cdot ⋅ cdot ∞ infty √ surd ∂ partial ∇ nabla ∑ Sigma ∏ Pi ∫ smallint ∈ in ∉ notin ∩ cap ∪ "
    "cup ⊂ subset ∧ wedge ∨ vee ¬ neg → to ← gets ↔ leftrightarrow ⇒ Rightarrow ℓ ell ħ hbar ℏ "
    "hbar ⟨ langle ⟩ rangle ";

// What pdfLaTeX can set in its default fonts.
constexpr std::string_view known_letters =
    "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ"
    "ăćčěğıłńňőœřśşšūůűźżžĆČİŁŐŒŘŚŞŠŰŹŻŽ–—‘’“”…§¡¿";

std::optional<std::string> mathematics_of(std::string_view character) {
  if (const size_t at = signs.find(character); at != std::string::npos) {
    const std::string_view rest = signs.substr(at + character.size() + 1);
    return fmt::format("\\{}", rest.substr(0, rest.find(' ')));
  }
  static const std::map<std::string_view, std::string> others{
      {"−", "-"}, {"°", "^\\circ"}, {"′", "'"}, {"⁻", "^-"}, {"½", "1/2"}};
  if (others.contains(character)) return others.at(character);
  for (auto [mark, digits] :
       {std::pair<char, std::string_view>{'^', "⁰¹²³⁴⁵⁶⁷⁸⁹"}, {'_', "₀₁₂₃₄₅₆₇₈₉"}}) {
    for (char digit = '0'; !digits.empty();
         ++digit, digits.remove_prefix(character_length(digits))) {
      if (digits.starts_with(character)) return std::string{mark, digit};
    }
  }
  return std::nullopt;
}

unsigned code_of(std::string_view character) {
  unsigned code = static_cast<unsigned char>(character[0]) & (0x7FU >> character.size());
  for (const char c : character.substr(1))
    code = code << 6U | (static_cast<unsigned char>(c) & 0x3FU);
  return code;
}

// An engine that reads Unicode is given any other character, and pdfLaTeX its code.
std::string beyond_ascii(std::string_view character) {
  if (const std::optional<std::string> command = mathematics_of(character))
    return "$" + *command + "$";
  if (known_letters.find(character) != std::string::npos) return std::string(character);
  return fmt::format("\\ifdefined\\Umathchar {}\\else{{[}}U+{:04X}{{]}}\\fi{{}}", character,
                     code_of(character));
}

std::string within_ascii(char c) {
  static const std::map<char, std::string> words{{'\\', "\\textbackslash{}"},
                                                 {'^', "\\textasciicircum{}"},
                                                 {'~', "\\textasciitilde{}"},
                                                 {'<', "\\textless{}"},
                                                 {'>', "\\textgreater{}"},
                                                 {'|', "\\textbar{}"},

                                                 {'[', "{[}"},
                                                 {']', "{]}"},
                                                 {'*', "{*}"},
                                                 {'`', "{`}"}};
  if (words.contains(c)) return words.at(c);
  return (std::string_view("{}$&#_%").find(c) != std::string::npos ? "\\" : "") + std::string{c};
}

// With a space for a control, and ? for what is not UTF-8.
std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  for (size_t length = 0; !text.empty(); text.remove_prefix(std::max<size_t>(length, 1))) {
    length = character_length(text);
    characters.push_back(control_at(text) ? " " : length == 0 ? "?" : text.substr(0, length));
  }
  return characters;
}

}  // namespace

std::string latex_text(std::string_view text) {
  std::string out;
  double unbroken = 0;
  for (const std::string_view character : characters_of(text)) {
    if (character == "-" && out.ends_with('-')) out += "{}";  // or they would join into a dash
    const std::string written =
        character.size() == 1 ? within_ascii(character[0]) : beyond_ascii(character);
    const bool is_letter =
        character.size() > 1 || std::isalnum(character[0]) != 0 || character == ".";
    out += written;
    unbroken = character == " " ? 0 : unbroken + latex_width(character);
    if (unbroken < (is_letter ? longest_word : long_word)) continue;
    out += "\\allowbreak{}";
    unbroken = 0;
  }
  return out;
}

// Computer Modern at 7 pt, rounded up.
double latex_width(std::string_view text) {
  double width = 0;
  for (const std::string_view character : characters_of(text)) {
    const auto is_one_of = [&](std::string_view some) {
      return some.find(character) != std::string::npos;
    };
    width += character.size() > 1 ? (beyond_ascii(character).starts_with('\\') ? 36 : 7)
             : is_one_of(" .,:;!'-ijlfrst()[]|")  ? 3.2
             : is_one_of("0123456789acegovxyz/*") ? 4.25
             : is_one_of("bdhknpqu_^~")           ? 4.5
                                                  : 8.1;
  }
  return width;
}

}  // namespace salvage
