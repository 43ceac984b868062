// Price a longevity corridor, and then a block of caplets, with the C++ core alone.
#include <cstdio>
#include <exception>
#include <vector>

#include "core/pricing/exact_engine.hpp"

int main() try {
  fracmort::Model model;
  model.mu0 = 0.01;
  model.a = 0.12;
  model.sigma = 0.03;
  model.hurst = 0.65;
  model.p1 = 0.2;
  model.jumps = fracmort::Jumps::gamma(/*alpha=*/0.3, /*beta=*/1.5);
  model.gamma = 0.3;
  model.theta = 0.1;

  fracmort::ExactEngine engine(1e-9);  // One for each thread.
  const fracmort::Corridor corridor{/*maturity=*/5, /*lower=*/0.94, /*upper=*/0.99};
  const fracmort::Curve curve{/*rate=*/0.02};
  const fracmort::Valuation result = engine.price(corridor, model, curve);
  std::printf("corridor %.9f, error below %.1e\n", result.value, result.error);

  // A block of up to `simd::block_size` contracts fills the vector lanes. A column with a step of 0 is shared by all.
  std::vector<fracmort::Contract> caplets;
  for (int quarter = 1; quarter <= 20; ++quarter) caplets.emplace_back(fracmort::Caplet{quarter / 4.0, 0.94});
  std::vector<fracmort::Valuation> values(caplets.size());
  engine.price(caplets.size(), {caplets.data(), 1}, {model, {}, {&curve, 0}}, values.data());
  std::printf("five-year caplet %.9f\n", values.back().value);
  return result.doubtful ? 1 : 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
