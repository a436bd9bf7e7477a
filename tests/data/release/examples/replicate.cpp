// Any replication function, on all cores: how many uniforms does it take to pass 1? On average e.
#include <cstdio>
#include <salvage/replicate.hpp>

int main() {
  const auto draws_to_pass_one = [](salvage::Stream& stream) {
    double sum = 0;
    double draws = 0;
    while (sum < 1) {
      sum += stream.uniform();
      draws += 1;
    }
    return draws;
  };
  const salvage::Moments draws =
      salvage::replicate({.seed = 1, .replications = 1'000'000}, draws_to_pass_one);
  std::printf("mean %.5f +- %.5f\n", draws.mean, draws.standard_error());
}
