#include "core/books/risk/trend/scenario_laws.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {

ScenarioLaws::ScenarioLaws(const Shocks& shocks, const Factors& factors, const UsedFactors& used)
    : used_(used), laws_(1) {
  for (std::size_t place = 0; place < used.size(); ++place) laws_[0].push_back(shocks.law(factors.kind(used[place])));
}

// Rare jumps can only be taken away, so no multiple may reach the entropy. The search then ends at its bound.
ScenarioLaws::Law ScenarioLaws::tilted_law(const Shocks& shocks, const Slopes& slopes, double shift) const {
  constexpr double reach = 64;  // Of the multiple, on each side of the one for a normal loss.
  constexpr int halvings = 10;  // They leave it within 1%.
  const Law& physical = laws_[0];
  double largest = 0, squares = 0;
  for (const std::vector<double>& own : slopes) {
    for (const double slope : own) largest = std::max(largest, std::abs(slope));
  }
  if (shift == 0 || !(largest > 0)) return physical;
  for (const std::vector<double>& own : slopes) {
    for (const double slope : own) squares += (slope / largest) * (slope / largest);
  }
  const auto exponent = [&](std::size_t place, double multiple) {
    std::vector<double> t = slopes[place];
    for (double& each : t) each = each / largest * (multiple * shift / std::sqrt(squares));
    return t;
  };
  double low = 1 / reach, high = reach;
  for (int i = 0; i < halvings; ++i) {
    const double middle = std::sqrt(low * high);
    double entropy = 0;
    for (std::size_t place = 0; place < physical.size(); ++place)
      entropy += shocks.entropy(physical[place], exponent(place, middle));
    (entropy <= shift * shift / 2 ? low : high) = middle;
  }
  if (low == 1 / reach) return physical;  // Even the least multiple makes the jumps explode.
  Law law;
  for (std::size_t place = 0; place < physical.size(); ++place)
    law.push_back(shocks.tilted(physical[place], exponent(place, low)));
  return law;
}

ScenarioLaws ScenarioLaws::tilted(const Shocks& shocks, const std::vector<Slopes>& directions,
                                  const std::vector<double>& shifts) const {
  ScenarioLaws mixture = *this;
  mixture.laws_.clear();
  for (const Slopes& slopes : directions) {
    for (const double shift : shifts) mixture.laws_.push_back(tilted_law(shocks, slopes, shift));
  }
  for (std::size_t place = 0; place < used_.size(); ++place) {
    std::vector<Banded::Entry> entries;
    for (std::size_t law = 0; law < mixture.size(); ++law) {
      const std::vector<double>& t = mixture.laws_[law][place].t;
      for (std::size_t i = 0; i < t.size(); ++i) entries.push_back({i, law, t[i]});
    }
    mixture.exponents_.emplace_back(mixture.size(), entries);
  }
  return mixture;
}

Draws ScenarioLaws::blank(const Shocks& shocks, std::size_t months) const {
  return {std::vector(used_.size(), Lanes(shocks.size() * side_by_side)),
          std::vector(used_.size(), Lanes(months * side_by_side))};
}

void ScenarioLaws::draw(const Shocks& shocks, const Scenarios& scenarios, std::size_t first, Draws& draws) const {
  for (std::size_t place = 0; place < used_.size(); ++place) {
    const std::size_t months = draws.monthly[place].size() / side_by_side;
    for (std::size_t lane = 0; lane < side_by_side; ++lane) {
      const std::uint64_t path = scenarios.path(first + lane, used_[place]);
      shocks.draw(laws_[scenarios.path(first + lane) % size()][place], scenarios.seed, path, &draws.z[place][lane]);
      if (months > 0) Shocks::draw_months(scenarios.seed, path, months, &draws.monthly[place][lane]);
    }
  }
}

std::complex<double> ScenarioLaws::characteristic(const Shocks& shocks, std::size_t law, double frequency) const {
  const std::complex<double> w(1, frequency);
  std::complex<double> sum = 0;
  for (const FactorLaw& factor : laws_.at(law)) sum += shocks.cumulant(factor, w) - w * factor.log_mean;
  return std::exp(sum);
}

void ScenarioLaws::write_log_densities(const Draws& draws, Lane* logs) const {
  std::fill_n(logs, size(), Lane{});
  Lanes sums(padded(size()) * side_by_side);
  for (std::size_t place = 0; place < exponents_.size(); ++place) {
    exponents_[place].multiply(draws.z[place].data(), sums.data());
    for (std::size_t law = 0; law < size(); ++law) {
      for (std::size_t s = 0; s < side_by_side; ++s)
        logs[law][s] += sums[law * side_by_side + s] - laws_[law][place].log_mean;
    }
  }
}

}  // namespace fracmort
