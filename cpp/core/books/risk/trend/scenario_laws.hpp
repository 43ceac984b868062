// The laws from which scenarios are drawn in turn: scenario n has law n modulo their number.
//
// Under P only one scenario in 200 says anything about a 99.5% point. A book's loss is nearly linear in z, with some
// slopes s. The Esscher transform by a multiple of s, whose density against P is proportional to exp(c s z), keeps all
// increments independent and in their families, and centres the loss on its tail. The densities undo that exactly,
// so a poor choice of laws costs precision and adds no bias.
//
// A law is named by its shift: the number of deviations by which it would move a normal loss. Its relative entropy
// against P is then shift^2 / 2, and that is what sets c for any driver.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "core/books/mortality/factors.hpp"
#include "core/books/risk/scenarios.hpp"
#include "core/books/risk/trend/banded.hpp"
#include "core/books/risk/trend/shocks.hpp"

namespace fracmort {

class ScenarioLaws {
 public:
  // P alone.
  ScenarioLaws(const Shocks& shocks, const Factors& factors, const UsedFactors& used);

  // In place of P alone, a law for each shift along each set of slopes.
  [[nodiscard]] ScenarioLaws tilted(const Shocks& shocks, const std::vector<Slopes>& directions,
                                    const std::vector<double>& shifts) const;

  [[nodiscard]] std::size_t size() const { return laws_.size(); }

  // Room for scenarios that lie side by side, with so many months' own normals.
  [[nodiscard]] Draws blank(const Shocks& shocks, std::size_t months) const;

  // Draw the scenarios that lie side by side from the first. The shocks must be like those that the laws were made for.
  void draw(const Shocks& shocks, const Scenarios& scenarios, std::size_t first, Draws& draws) const;

  // Write the logarithm of each law's density against P.
  void write_log_densities(const Draws& draws, Lane* logs) const;

  // The characteristic function of one law's log density, under that law itself.
  [[nodiscard]] std::complex<double> characteristic(const Shocks& shocks, std::size_t law, double frequency) const;

 private:
  using Law = std::vector<FactorLaw>;  // By a used factor's place.

  [[nodiscard]] Law tilted_law(const Shocks& shocks, const Slopes& slopes, double shift) const;

  UsedFactors used_;
  std::vector<Law> laws_;
  std::vector<Banded> exponents_;  // By place, with a column for each law's t.
};

}  // namespace fracmort
