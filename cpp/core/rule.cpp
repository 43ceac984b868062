#include "core/rule.hpp"

namespace fracmort {

// x = 1 / (1 + e^(-pi sinh s)), on equal steps of s. The ends left out hold 1e-15 of the integral of x^-d, and a
// length of 1e-13 at 1, where most integrands also vanish.
Rule::Rule(double d, int level) : size(size_at(level)), x(size), y(size), weight(size), cosine(size), sine(size) {
  const double first = -std::asinh(std::log(1e15) / ((1 - d) * pi)), last = std::asinh(std::log(1e13) / pi);
  const double step = (last - first) / static_cast<double>(size);
  constexpr double root_half = 0.70710678118654752440;
  constexpr double eighth_turns[] = {1, root_half, 0, -root_half, -1, -root_half, 0, root_half};
  for (std::size_t j = 0; j < size; ++j) {
    const double rise = std::exp(first + (static_cast<double>(j) + 0.5) * step);
    const double odds = std::exp(pi / 2 * (rise - 1 / rise));
    y[j] = 1 / (1 + odds);
    x[j] = odds * y[j];
    weight[j] = step * pi / 2 * (rise + 1 / rise) * x[j] * y[j];
    cosine[j] = weight[j] * eighth_turns[3 * j % 8];
    sine[j] = weight[j] * eighth_turns[(3 * j + 6) % 8];
  }
}

}  // namespace fracmort
