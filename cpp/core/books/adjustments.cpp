#include "core/books/adjustments.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/base/parallel.hpp"
#include "core/law/survival.hpp"

namespace fracmort {
namespace {

// A row adds up several fits.
constexpr double fit_tolerance = Adjustments::tolerance / 10;

// Of a fit's tolerance, for each point. A fit magnifies their errors 2.4 times.
constexpr double point_share = 0.15;

// Spans double, since both functions bend most near 0.
double span_end(double from, double end) {
  constexpr double shortest_span = 2, longest_span = 8;  // In years.
  return std::min(end, from + std::clamp(from, shortest_span, longest_span));
}

// A model's shocks, times a rating for each element of a block.
class RatedShocks {
 public:
  template <class Rating>
  RatedShocks(const Model& model, std::size_t count, const Rating& rating_of) {
    for (std::size_t i = 0; i < count; ++i) {
      rating[i] = rating_of(i);
      sigma_[i] = rating[i] * model.sigma;
      passing_[i] = rating[i] * model.passing;
    }
  }

  [[nodiscard]] Variations variations() const {
    Variations both;
    both.add(Field::sigma, sigma_.data());
    both.add(Field::passing, passing_.data());
    return both;
  }

  Numbers rating;

 private:
  Numbers sigma_, passing_;
};

}  // namespace

Adjustments::Band::Band(double rating) {
  constexpr double lowest = 0.75 / 16;  // So that nearly all ratings fall in the band from 0.75 to 3.
  static_assert(lowest <= Life::least_rating && Life::most_rating <= lowest * (1 << 2 * (count - 1)));
  if (rating == 1) return;
  for (index = 1, low = lowest; rating >= 4 * low && index + 1 < count; ++index) low *= 4;
  high = 4 * low;
}

Adjustments::Adjustments(Cohorts cohorts)
    : cohorts_(std::move(cohorts)),
      has_premium_(!(cohorts_[0] == cohorts_[0].physical())),
      premiums_(cohorts_.size()),
      dependences_(cohorts_.size() * cohorts_.size()) {}

PiecewiseFamily Adjustments::fit_premium(std::size_t cohort, const Band& band) const {
  Model deathless = cohorts_[cohort];
  const double end = deathless.lifespan(), allowed = fit_tolerance / band.high,
               accuracy = point_share * allowed * band.low;
  deathless.anchor = std::make_shared<const Anchor>(Anchor{StepFunction({0}, {0}), end, true});
  Survival law(deathless);
  const auto per_rating = [&](const double* times, const double* u, const double*, std::size_t count, Estimate* out) {
    const RatedShocks rated(deathless, count, [&](std::size_t i) { return band.rating(u[i]); });
    LogTerms logs;
    law.log_means({count, one_each(times), same_for_all(accuracy), rated.variations()}, Slope::none, logs);
    for (std::size_t i = 0; i < count; ++i)
      out[i] = {logs.value[i] / rated.rating[i], term_of(logs, i).error() / rated.rating[i]};
  };
  PiecewiseFamily family(band.varies(), false);
  do {
    const double from = family.hardest().end();
    family.extend(per_rating, span_end(from, std::min(end, deathless.next_kink(from))), allowed);
  } while (family.hardest().end() < end);
  return family;
}

const Piecewise& Adjustments::premium(const Life& life, Piecewise& store) const {
  if (!has_premium_) return store;
  const Band band(life.rating);
  const PiecewiseFamily& family =
      premiums_[life.cohort][band.index].get([&] { return fit_premium(life.cohort, band); });
  if (!band.varies()) return family.hardest();
  family.member(band.position(life.rating), 1, life.rating, store);
  return store;
}

// It is needed less precisely as fewer couples are left.
PiecewiseFamily Adjustments::fit_dependence(const Status& status, const Band& first, const Band& second) const {
  constexpr double fewest_left = 1e-5;  // Keeps the error in the logarithm small enough to be of first order.

  const std::array<Life, 2> healthiest{{{status.first.cohort, first.low}, {status.second.cohort, second.low}}};
  std::array<std::vector<double>, 2> forces;
  std::array<Piecewise, 2> stores;
  std::array<const Piecewise*, 2> premiums{};
  for (std::size_t k = 0; k < 2; ++k) {
    cohorts_.forces(healthiest[k], forces[k]);
    premiums[k] = &premium(healthiest[k], stores[k]);
  }
  Survival one(cohorts_[status.first.cohort]);
  const Survival other(cohorts_[status.second.cohort]);
  const double end = static_cast<double>(std::min(forces[0].size(), forces[1].size())), least = first.low * second.low;
  double accuracy = 0;
  const auto per_rating = [&](const double* times, const double* u, const double* v, std::size_t count, Estimate* out) {
    const RatedShocks mine(one.model(), count, [&](std::size_t i) { return first.rating(u[i]); });
    const RatedShocks theirs(other.model(), count, [&](std::size_t i) { return second.rating(v[i]); });
    LogTerms logs;
    one.log_dependences(other, {count, one_each(times), same_for_all(accuracy), mine.variations()}, one_each(times),
                        theirs.variations(), logs);
    for (std::size_t i = 0; i < count; ++i) {
      const double both = mine.rating[i] * theirs.rating[i];
      out[i] = {logs.value[i] / both, term_of(logs, i).error() / both};
    }
  };
  PiecewiseFamily family(first.varies(), second.varies());
  do {
    checkpoint();
    const double from = family.hardest().end();
    double log_left = least * family.hardest()(from).value;
    for (std::size_t k = 0; k < 2; ++k) {
      log_left +=
          (*premiums[k])(from).value - std::accumulate(forces[k].begin(), forces[k].begin() + std::lround(from), 0.0);
    }
    const double allowed =
        fit_tolerance / 2 / std::clamp(std::exp(log_left), fewest_left, 1.0) / (first.high * second.high);
    accuracy = point_share * allowed * least;
    family.extend(per_rating, span_end(from, end), allowed);
  } while (family.hardest().end() < end);
  return family;
}

const Piecewise& Adjustments::dependence(const Status& status, Piecewise& store) const {
  const Band first(status.first.rating), second(status.second.rating);
  const auto& families = dependences_[status.first.cohort * cohorts_.size() + status.second.cohort].get(
      [] { return Families<Band::count * Band::count>(); });
  const PiecewiseFamily& family =
      families[first.index * Band::count + second.index].get([&] { return fit_dependence(status, first, second); });
  if (!first.varies() && !second.varies()) return family.hardest();
  family.member(first.position(status.first.rating), second.position(status.second.rating),
                status.first.rating * status.second.rating, store);
  return store;
}

Piecewise Adjustments::dependence_after(const Status& status, double start, double years) const {
  // It bears only on payments that are worth less than a guarantee, so it may take a larger part of the tolerance.
  static constexpr double allowed = tolerance / 3, accuracy = point_share * allowed;

  Survival one(cohorts_[status.first.cohort]);
  const Survival other(cohorts_[status.second.cohort]);
  const auto dependence = [&](const double* later, std::size_t count, Estimate* out) {
    const RatedShocks mine(one.model(), count, [&](std::size_t) { return status.first.rating; });
    const RatedShocks theirs(other.model(), count, [&](std::size_t) { return status.second.rating; });
    Numbers store;
    const Column dates = combined(store, count, one_each(later), same_for_all(start), std::plus());
    LogTerms logs;
    one.log_dependences(other, {count, same_for_all(start), same_for_all(accuracy), mine.variations()}, dates,
                        theirs.variations(), logs);
    for (std::size_t i = 0; i < count; ++i) out[i] = {logs.value[i], term_of(logs, i).error()};
  };
  Piecewise fit;
  fit.extend(dependence, years, allowed);
  return fit;
}

}  // namespace fracmort
