#include "core/books/mortality/factors.hpp"

#include <cmath>

#include "core/base/error.hpp"
#include "core/base/numbers.hpp"

namespace fracmort {
namespace {

// In widths of a bell, exp(-x^2). Wider spacing would ripple the correlation and the skewness.
constexpr double bell_spacing = 0.85, bell_reach = 2.1;

// Their squares add up to 1.
std::vector<Factors::Loading> bells_at(double position) {
  std::vector<Factors::Loading> bells;
  double squares = 0;
  for (int bell = 0; bell * bell_spacing < position + 2 * bell_reach; ++bell) {
    const double distance = position + bell_reach - bell * bell_spacing;
    if (distance >= bell_reach) continue;
    bells.push_back({static_cast<std::size_t>(bell), std::exp(-distance * distance)});
    squares += bells.back().weight * bells.back().weight;
  }
  for (Factors::Loading& bell : bells) bell.weight /= std::sqrt(squares);
  return bells;
}

}  // namespace

Factors::Factors(const Correlation& correlation, std::size_t sexes, const std::vector<double>& ages) {
  if (!(correlation.sexes >= 0 && correlation.sexes <= 1 && correlation.ages >= Correlation::least_between_ages &&
        correlation.ages <= 1)) {
    refuse("a correlation must be at most 1, and at least 0 between sexes and ", Correlation::least_between_ages,
           " between ages");
  }
  const bool by_age = correlation.ages < 1;
  const double common = sexes > 1 ? correlation.sexes : 1, per_year = std::sqrt(-2 * std::log(correlation.ages)) / 10;
  std::vector<double> shares;  // Of a cohort's variance, by kind.
  if (common > 0) shares.push_back(common);
  const std::size_t first_own = shares.size();
  if (common < 1) shares.resize(first_own + sexes, 1 - common);

  // The square of the sum of the bells' cubes, on average over the ages.
  const double thinning = by_age ? bell_spacing * (pi / 3) / std::pow(pi / 2, 1.5) : 1;
  for (const double share : shares) activities_.push_back(share * thinning);
  for (std::size_t sex = 0; sex < sexes; ++sex) {
    for (const double age : ages) {
      std::vector<Loading>& own = loadings_.emplace_back();
      for (const auto [bell, weight] : by_age ? bells_at(age * per_year) : std::vector<Loading>{{0, 1}}) {
        for (std::size_t kind = 0; kind < shares.size(); ++kind) {
          if (kind < first_own || kind == first_own + sex)
            own.push_back({bell * shares.size() + kind, weight * std::sqrt(shares[kind])});
        }
      }
    }
  }
}

double Factors::correlation(std::size_t one, std::size_t other) const {
  if (one == other) return 1;
  double sum = 0;
  for (const Loading& mine : loadings_[one]) {
    for (const Loading& theirs : loadings_[other])
      sum += mine.factor == theirs.factor ? mine.weight * theirs.weight : 0;
  }
  return sum;
}

}  // namespace fracmort
