#include "core/formula/tape.hpp"
#include "core/sampler/pilot.hpp"
#include "core/tiles/boxes.hpp"
#include "core/tiles/concavity.hpp"
#include "core/tiles/planes.hpp"
#include "core/tiles/tangent.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

const Box plane(2), quadrant(2, {0, infinity});

TEST_CASE("the rules prove what is concave, and nothing that is not") {
  for (const char* text :
       {"-x1^2 - abs(x2 - x1)", "x1 - exp(x1 + x2)", "-softplus(x1 - 2*x2)", "log(x1 + x2)",
        "-(x1^2 - 1.9*x1*x2 + x2^2)", "-sqrt(1 + x1^2 + (x2 - x1)^2)", "min(x1, -x2^4)",
        "-exp(x1^2)", "log_ndtr(x1 - x2)", "-max(x1, 0)^2", "-2^x1"})
    CHECK_MESSAGE(is_concave(formula(text, 2), plane), text);
  for (const char* text : {"-1/x1 - x2^1.5", "sqrt(x1) - lgamma(x2)", "-x1^3"}) {
    CHECK_MESSAGE(is_concave(formula(text, 2), quadrant), text);
    CHECK_MESSAGE(!is_concave(formula(text, 2), plane), text);
  }
  for (const char* text :
       {"-log(1 + x1^2)", "-(x1^2 - 1)^2", "-(x1^2 - 2.1*x1*x2 + x2^2)", "-x1*x2", "-x1^2 - x1*x2",
        "-sqrt(abs(x1))", "-exp(-x1^2)", "logaddexp(-x1^2, -(x1 - 9)^2)",
        "if(x1 < 0, -x1^2, -x1^2 - 1)", "-abs(x1^2 - 1)", "-x1^2*x2^2", "max(-x1^2, -9)", "cos(x1)",
        "log(abs(x1))", "-sqrt(x1^2 - 1)", "-(x1 - x2^2)^2"})
    CHECK_MESSAGE(!is_concave(formula(text, 2), plane), text);
}

// A sum of random terms, of the first so many kinds. The first seven are concave.
std::string random_formula(Stream& stream, size_t dimension, size_t kinds) {
  constexpr auto forms = std::to_array<const char*>(
      {"-({})^2", "-abs({})", "-exp({})", "-softplus({})", "-({})^4", "-sqrt(1 + ({})^2)",
       "log_ndtr({})", "sin({})", "-log(1 + ({})^2)", "-(({})^2 - 1)^2", "softplus({})",
       "-abs(abs({}) - 1)"});
  std::string text = "0";
  for (size_t term = 0; term < dimension + 2; ++term) {
    std::string affine = fmt::format("{:.3f}", 4 * stream.uniform() - 2);
    for (size_t i = 1; i <= dimension; ++i)
      affine += fmt::format(" + {:.3f}*x{}", 4 * stream.uniform() - 2, i);
    text += fmt::format(" + {:.3f}*", 3 * stream.uniform()) +
            fmt::format(fmt::runtime(forms.at(static_cast<size_t>(
                            stream.uniform() * real(term < dimension ? 2 : kinds)))),
                        affine);
  }
  return text;
}

// At its own draws.
void check_is_above(const Envelope& envelope) {
  REQUIRE(envelope.bound.supremum.certified);
  double highest = 0;
  size_t batches = 0;
  for_pilot_batches(*envelope.sampler, [&](double* const* columns) {
    std::array<double, batch_size> w{};
    double* const out = w.data();
    envelope.weight.run(columns, &out, batch_size);
    for (const double own : w) highest = own <= highest ? highest : own;
    return ++batches < 100;
  });
  CHECK((highest <= 1 && highest > 0.5));
}

// At the corners and in the depths of tiles, where a draw seldom is.
void check_tiles(const Tiling& tiling, const Expr& log_density, Stream& stream) {
  Tape tape(log_density);
  size_t above = 0;
  for (size_t trial = 0; trial < 3000; ++trial) {
    const Tiling::Tile& tile =
        tiling.tiles[static_cast<size_t>(stream.uniform() * real(tiling.tiles.size()))];
    Location u;
    double log_height = tile.log_height;
    for (const Ramp& ramp : tile.ramps) {
      const double width =
          std::min(ramp.stretch.upper - ramp.stretch.lower, 30 / std::abs(ramp.slope));
      const double depth = width * std::clamp(2 * stream.uniform() - 0.5, 0.0, 1.0);
      u.push_back(ramp.top() + (ramp.slope > 0 ? -depth : depth));
      log_height -= std::abs(ramp.slope) * depth;
    }
    above += tape.value(tiling.frame.at(u)) > log_height ? 1U : 0U;
  }
  CHECK(above == 0);
}

TEST_CASE("no point lies above tangent planes, however poor the frame") {
  Stream stream(1, 0);
  for (size_t trial = 0; trial < 36; ++trial) {
    const size_t dimension = 2 + trial % 3;
    const std::string text = random_formula(stream, dimension, 7);
    CAPTURE(text);
    const Box support(dimension, trial % 2 == 0 ? Axis{} : Axis{-1, 3});
    const Expr log_density = formula(text, dimension);
    REQUIRE(is_concave(log_density, support));
    const std::optional<Tiling> tiling = planes_above(
        log_density, support, {Location(dimension), Square(dimension, 0.3)}, 0, planner());
    if (trial % 2 == 1) REQUIRE(tiling);
    if (tiling) check_tiles(*tiling, select(inside(support), log_density, -infinity), stream);
    check_is_above(envelope_of(fmt::format("log_density({}, lower={})", text, support[0].lower)));
  }
}

TEST_CASE("no point lies above boxes") {
  Stream stream(2, 0);
  for (size_t trial = 0; trial < 12; ++trial) {
    const size_t dimension = 2 + trial % 2;
    const std::string text = random_formula(stream, dimension, 12) + " + sin(x1*x2)";
    CAPTURE(text);
    const Expr log_density = formula(text, dimension);
    const std::optional<Tiling> tiling =
        boxes_above(log_density, Box(dimension, {-3, 2}), 1e6, planner());
    REQUIRE(tiling);
    check_tiles(*tiling, log_density, stream);
    if (dimension == 2)
      check_is_above(envelope_of(fmt::format("log_density({}, lower=-3, upper=2)", text)));
  }
}

TEST_CASE("a plane that touches at a kink is above both of its sides") {
  const Expr kinked = formula("-abs(x1) - abs(x1 + x2)", 2);
  const Tangents tangents(surface_of(kinked, 2, planner()), 1e-13);
  std::array<Tangents::Touch, 1> touch{{{{0, 0}}}};
  tangents.touch(touch);
  Tiling tiling{{Location(2), Square(2, 1)}, 0, {{{{{-1, 2}}, {{-3, 1}}}}}};
  tangents.lay(Tangents::plane_of(touch[0], tiling.tiles[0]), tiling.tiles[0]);
  Stream stream(3, 0);
  check_tiles(tiling, kinked, stream);
}

}  // namespace
}  // namespace salvage::test
