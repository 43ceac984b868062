#include "core/numerics/random.hpp"

#include <cmath>

#include "core/base/numbers.hpp"

namespace fracmort {
namespace {

// The output function of SplitMix64, a bijection.
std::uint64_t scramble(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27U) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31U;
}

// `base` is the one edge of the lowest layer for which the top layer closes at the mode; `tail` is the area beyond.
template <class Density, class Inverse>
Ziggurat stack(double base, double tail, Density density, Inverse inverse) {
  Ziggurat table{};
  table.edge[1] = base;
  table.height[1] = density(base);
  const double area = base * table.height[1] + tail;
  table.edge[0] = area / table.height[1];
  for (std::size_t i = 2; i < Ziggurat::layers; ++i) {
    table.height[i] = table.height[i - 1] + area / table.edge[i - 1];
    table.edge[i] = inverse(table.height[i]);
  }
  table.height[Ziggurat::layers] = 1;
  return table;
}

double bell(double x) { return std::exp(-x * x / 2); }
double decay(double x) { return std::exp(-x); }

double level(const Ziggurat& table, std::size_t layer, double share) {
  return table.height[layer] + share * (table.height[layer + 1] - table.height[layer]);
}

}  // namespace

const Ziggurat& Ziggurat::normal() {
  constexpr double base = 3.6541528853610088;
  static const Ziggurat table = stack(base, std::sqrt(pi / 2) * std::erfc(base / std::sqrt(2.0)), bell,
                                      [](double height) { return std::sqrt(-2 * std::log(height)); });
  return table;
}

const Ziggurat& Ziggurat::exponential() {
  constexpr double base = 7.6971174701310497;
  static const Ziggurat table = stack(base, decay(base), decay, [](double height) { return -std::log(height); });
  return table;
}

// Two Feistel-like rounds: every word depends on all three names, and different names give different states.
Random::Random(std::uint64_t seed, std::uint64_t path, RandomStream source)
    : state_{seed, path, static_cast<std::uint64_t>(source), 0} {
  for (std::size_t i = 0; i < 2 * state_.size(); ++i) state_[(i + 1) % 4] ^= scramble(state_[i % 4]);
}

bool Random::settle_normal(std::size_t layer, double& x) {
  if (layer > 0) return level(*normal_, layer, uniform()) < bell(x);
  const double base = normal_->edge[1];
  for (;;) {
    const double excess = exponential() / base;
    x = base + excess;
    if (excess * excess < 2 * exponential()) return true;
  }
}

bool Random::settle_exponential(std::size_t layer, double& x) {
  if (layer > 0) return level(*exponential_, layer, uniform()) < decay(x);
  x = exponential_->edge[1] - std::log(uniform());
  return true;
}

}  // namespace fracmort
