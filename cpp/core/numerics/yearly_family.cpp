#include "core/numerics/yearly_family.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace fracmort {

YearlyFamily::YearlyFamily(const PiecewiseFamily& family) : degrees_(family.degrees()) {
  const auto last = static_cast<std::size_t>(family.hardest().end());
  for (std::size_t first = 0; first <= last; first += simd::padding) add_run(family, first);
  rows_.shrink_to_fit();
}

void YearlyFamily::add_run(const PiecewiseFamily& family, std::size_t first) {
  constexpr std::size_t powers = simd::YearFit::powers, years = simd::padding;
  constexpr double negligible = 0.125;  // Of the tolerance, for each coefficient that is left out.
  const std::size_t count = degrees_.size();
  const double end = family.hardest().end();
  simd::YearFit::Run& run = runs_.emplace_back(simd::YearFit::Run{rows_.size(), {}});
  std::vector<ChebyshevSeries::Row> all(years * count);
  std::array<double, years> errors{};
  for (std::size_t year = 0; year < years && static_cast<double>(first + year) <= end; ++year) {
    const auto from = static_cast<double>(first + year);
    ChebyshevSeries::Row* const terms = &all[year * count];
    const auto [error, tolerance] = family.recast(from, std::min(from + 1, end), degrees_, powers, terms);
    errors[year] = error;
    for (std::size_t k = 0; k < powers; ++k) {
      std::size_t needed = count;
      while (needed > run.terms[k] && std::abs(terms[needed - 1][k]) < negligible * tolerance) --needed;
      run.terms[k] = static_cast<unsigned char>(needed);
    }
  }
  for (std::size_t k = 0; k < powers; ++k) {
    for (std::size_t term = 0; term < count; ++term) {
      for (std::size_t year = 0; year < years; ++year) {
        const double coefficient = all[year * count + term][k];
        if (term < run.terms[k]) {
          rows_.push_back(coefficient);
        } else {
          errors[year] += std::abs(coefficient);
        }
      }
    }
  }
  rows_.insert(rows_.end(), errors.begin(), errors.end());
}

simd::YearFit YearlyFamily::member(const PiecewiseFamily::Each<double>& at, double factor,
                                   std::vector<double>& store) const {
  store.resize(degrees_.size());
  PiecewiseFamily::weigh(degrees_, at, factor, store.data());
  return {runs_.data(), rows_.data(), store.data()};
}

}  // namespace fracmort
