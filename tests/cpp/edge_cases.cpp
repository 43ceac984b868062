// The core's edge cases, for the sanitizers to watch: each must give a number within its bounds, or be refused.
#include <atomic>
#include <cmath>
#include <cstdio>
#include <exception>
#include <memory>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/exact_engine.hpp"  // The path that programs written for 0.1.0 use.
#include "core/monte_carlo/monte_carlo.hpp"
#include "core/pricing/grid_engine.hpp"

namespace {

using namespace fracmort;

std::atomic<int> priced{0}, refused{0};

void expect(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

template <class Step>
bool is_refused(const Step& step) {
  try {
    step();
    return false;
  } catch (const InputError&) {
    return true;
  }
}

std::vector<Model> models() {
  std::vector<Model> all;
  for (const Jumps& jumps : {Jumps::poisson(0.5), Jumps::poisson(1e7), Jumps::gamma(1e-7, 1), Jumps::gamma(1e6, 2),
                             Jumps::tempered_stable(0.2, 0.001, 1), Jumps::tempered_stable(5, 0.999, 1)}) {
    const Model usual{0.01, 0.1, 3e-4, 0.7, 0.3, jumps};
    const auto vary = [&](const auto& change) { change(all.emplace_back(usual)); };
    vary([](Model& m) { m.hurst = 0.5, m.a = 0, m.mu0 = 0; });
    vary([](Model& m) { m.hurst = 0.999999, m.p1 = 0.01; });
    vary([](Model& m) { m.sigma = 0; });
    vary([](Model& m) { m.sigma = 1e3, m.a = 5; });
    vary([](Model& m) { m.theta = m.jumps.rate * (1 - 1e-12); });
    vary([](Model& m) { m.elasticity = 0.5, m.passing = 1e-3, m.start = 1e-9, m.mu = 0.01; });
    vary([](Model& m) { m.elasticity = 1, m.a = 19.9, m.mu0 = m.sigma = 1e-26; });
    vary([](Model& m) { m.sigma = 0, m.passing = 1e200; });
    vary([](Model& m) { m.a = std::nan(""); });
    vary([](Model& m) { m.anchor = std::make_shared<Anchor>(Anchor::of({1})); });
    vary([](Model& m) {
      m.anchor = std::make_shared<Anchor>(Anchor::of({0, 0.02, 0.5, 0.9, 1}));
      m.gamma_steps = std::make_shared<StepFunction>(std::vector<double>{0, 2}, std::vector<double>{0.3, -0.3});
      m.history = std::make_shared<History>(History::of_jumps({1e-300, 1.5}, {1e-200, 1}));
      m.start = 1.5, m.mu = 0.03, m.theta = -0.2;
    });
  }
  return all;
}

void price_everything(const Model& model) {
  const std::vector<Contract> contracts{Annuity{3, 12, true, 0.3, 1, 0.02},
                                        Annuity{2, Annuity::continuous},
                                        Annuity{},
                                        Annuity{1e300},
                                        Swap{},
                                        Swap{{0, 1e-300, 2}},
                                        Swap{{1e9}},
                                        QForward{2.5, 0, 3},
                                        Caplet{0, 0.5},
                                        Caplet{2, 0},
                                        Caplet{-1, 0.5},
                                        Floorlet{2, 1e300},
                                        Corridor{2, 1e-300, 0.98},
                                        IndexHedge{Annuity{3}, 1.5, 0, 2}};
  ExactEngine exact(1e-7);
  GridEngine grid({1}), lifted({9, 2, true});
  MonteCarloEngine sampled(11, 5, 1);
  for (Engine* engine : std::vector<Engine*>{&exact, &grid, &lifted, &sampled}) {
    for (const Contract& contract : contracts) {
      const bool failed = is_refused([&] {
        const Valuation result = engine->price(contract, model, Curve{-0.01});
        expect(std::isfinite(result.value) && result.error >= 0, "a price is not a number");
      });
      ++(failed ? refused : priced);
    }
  }
  is_refused([&] {
    Distribution law(model);
    const double years = 2, tolerance = 1e-6, level = 0.97, share = 0.9;
    const Maturities one{1, same_for_all(years), same_for_all(tolerance)};
    Estimate probability, quantile;
    law.probabilities(one, same_for_all(level), &probability);
    expect(probability.value >= 0 && probability.value <= 1, "a probability is out of bounds");
    law.quantiles(one, same_for_all(share), &quantile);
    expect(quantile.value >= 0, "a quantile is negative");
    expect(std::abs(law.moment(2, {0, 3}, 1e-6).value) <= 1 + 1e-6, "a characteristic function exceeds 1");
  });
}

// Full blocks and a short one, whose lanes end at different levels, points and terms.
void price_blocks(const Jumps& jumps) {
  const Model model{0.01, 0.1, 3e-3, 0.7, 0.01, jumps};
  const Curve curve{0.02};
  std::vector<Contract> contracts;
  for (int i = 0; i < int{block_size}; ++i)
    contracts.emplace_back(Caplet{1 + 3 * std::floor(i / 9.0), 1.1 - 0.12 * (i % 9)});
  for (const std::size_t count : {block_size, std::size_t{11}}) {
    std::vector<Valuation> results(count);
    ExactEngine(1e-6).price(count, {contracts.data(), 1}, {model, {}, same_for_all(curve)}, results.data());
    for (std::size_t i = 0; i < count; i += 5) {
      expect(results[i].value == ExactEngine(1e-6).price(contracts[i], model, curve).value,
             "a neighbour changed a price");
    }
  }
}

// A truncated kernel can be negative, so that jumps raise the index. With one response, the call is a Poisson
// mixture of Black's formulas.
void invert_a_negative_response() {
  constexpr double response = -0.02, log_strike = 0.03;
  const std::vector<double> heights(simd::padding, response), weights(simd::padding, 1.0 / simd::padding);
  IndexLaw law;
  law.variance = 1e-4;
  law.jump_mass = 1.5;
  law.min_response = response;
  law.nodes = {Family::poisson, 0,      1, simd::padding, heights.data(), weights.data(), weights.data(),
               weights.data(),  nullptr};
  VerticalLine line;
  line.reset(law, Payout::call, 1e-10, 4);
  double expected = 0, chance = std::exp(-law.jump_mass);
  for (int jumps = 1; jumps < 40; ++jumps) {
    expected += chance * without_jumps(law, Payout::call, log_strike).value;
    chance *= law.jump_mass / jumps;
    law.jump_free_log_survival -= response;
  }
  expect(std::abs(line.at(log_strike).value - expected) < 1e-10, "a negative response is inverted wrongly");
}

}  // namespace

int main() try {
  const std::vector<Model> all = models();
  for_each_index(all.size(), {3, {}}, [&](std::size_t i) { price_everything(all[i]); });
  expect(priced > 1000 && refused > 100, "too few cases were priced, or refused");
  for (const Jumps& jumps : {Jumps::gamma(0.3, 1.5), Jumps::tempered_stable(0.2, 0.4, 1)}) price_blocks(jumps);
  invert_a_negative_response();
  expect(is_refused([] { return Kernel(1); }), "H = 1 was accepted");
  expect(is_refused([] { return Lift(0.7, 100000, 4); }), "too many steps were accepted");
  std::printf("%d priced, %d refused\n", priced.load(), refused.load());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
