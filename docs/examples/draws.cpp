// A bound, draws, and estimates from them.
#include <iostream>
#include <salvage/salvage.hpp>

int main() {
  using salvage::Format;
  const salvage::Problem problem{.target = "gamma(3, rate=2)", .proposal = "exponential(rate=?)"};
  std::cout << salvage::bound({problem}).render(Format::json);
  std::cout << salvage::sample({.problem = problem, .n = 5, .seed = 1}).render(Format::csv);

  const salvage::Sampler sampler(problem);  // planned once
  salvage::Sampler::Cursor cursor{.seed = 1};
  std::vector<double> buffer(1000);
  sampler.fill(buffer, cursor);  // the same five, and 995 more

  const auto means =
      salvage::estimate({.problem = problem, .n = 1000, .h = {"x", "x > 3"}, .seed = 1});
  std::cout << means.render(Format::table);  // or read means.estimates

  const std::vector<double> x{0.3, 1.9, 0.8, 1.1}, w{0.2, 0.5, 0.9, 0.3}, accepted{0, 0, 1, 1};
  const auto recycled =
      salvage::recycle({.columns = {{"x", x}, {"w", w}, {"accepted", accepted}}, .h = {"x"}});
  std::cout << recycled.render(Format::csv);
}
