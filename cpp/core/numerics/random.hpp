// Seeded random streams: Blackman and Vigna's xoshiro256++, with ziggurats for the normal and exponential laws.
//
// A stream is named by a seed, a path and a source of noise, so a path's draws do not depend on which thread makes
// them, on how many paths there are, or on how many draws another source used. The standard library's distributions
// are avoided because their output differs between compilers.
//
// Sources: Blackman and Vigna, "Scrambled linear pseudorandom number generators" (2018), as in OpenJDK; Marsaglia and
// Tsang, "The ziggurat method for generating random variables" (2000), as in Julia.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace fracmort {

enum class RandomStream : std::uint64_t {
  jumps,
  diffusion,
  first_jumps,
  passing,
  passing_by_month,
  deaths,
  small_members,
  level
};

// Layers of equal area under a falling density. Layer i is edge[i] wide and lies between height[i] and height[i + 1];
// the lowest includes the tail beyond edge[1].
struct Ziggurat {
  static constexpr std::size_t layers = 256;
  std::array<double, layers + 1> edge, height;

  static const Ziggurat& normal();
  static const Ziggurat& exponential();
};

class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t path, RandomStream source);

  // Strictly between 0 and 1.
  double uniform() { return fraction(next()); }

  double normal() {
    for (;;) {
      const std::uint64_t bits = next();
      const std::size_t layer = bits % Ziggurat::layers;
      const double sign = 1 - static_cast<double>((bits / Ziggurat::layers) % 2 * 2);
      double x = fraction(bits) * normal_->edge[layer];
      if (x < normal_->edge[layer + 1] || settle_normal(layer, x)) return sign * x;
    }
  }

  // With mean 1.
  double exponential() {
    for (;;) {
      const std::uint64_t bits = next();
      const std::size_t layer = bits % Ziggurat::layers;
      double x = fraction(bits) * exponential_->edge[layer];
      if (x < exponential_->edge[layer + 1] || settle_exponential(layer, x)) return x;
    }
  }

 private:
  static std::uint64_t rotate(std::uint64_t bits, unsigned by) { return bits << by | bits >> (64 - by); }
  static double fraction(std::uint64_t bits) {
    return static_cast<double>(static_cast<std::int64_t>(bits >> 11U | 1U)) * 0x1p-53;
  }

  std::uint64_t next() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = rotate(a + d, 23) + a, shifted = b << 17U;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotate(d, 45);
    return result;
  }

  // For a point outside its layer's core: whether it is accepted. In the lowest layer it is replaced from the tail.
  bool settle_normal(std::size_t layer, double& x);
  bool settle_exponential(std::size_t layer, double& x);

  std::array<std::uint64_t, 4> state_;
  const Ziggurat* normal_ = &Ziggurat::normal();
  const Ziggurat* exponential_ = &Ziggurat::exponential();
};

}  // namespace fracmort
