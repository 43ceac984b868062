#include "core/books/mortality/risk_corrections.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {
namespace {

// A row adds up several fits.
constexpr double fit_tolerance = RiskCorrections::tolerance / 10;

// Of a fit's tolerance, for each point. A fit magnifies their errors 2.4 times.
constexpr double point_share = 0.25;

// The first span is short, since both functions bend most near 0.
double span_end(double from, double end) { return std::min(end, from + (from < 4 ? 4 : 8)); }

// A model's shocks, times a rating for each element of a block.
class RatedShocks {
 public:
  template <class Rating>
  RatedShocks(const Model& model, std::size_t count, const Rating& rating_of) {
    for (std::size_t i = 0; i < count; ++i) {
      rating[i] = rating_of(i);
      varies_ = varies_ || rating[i] != 1;
      sigma_[i] = rating[i] * model.sigma;
      passing_[i] = rating[i] * model.passing;
    }
  }

  [[nodiscard]] Variations variations() const {
    Variations both;
    if (!varies_) return both;
    both.add(Field::sigma, sigma_.data());
    both.add(Field::passing, passing_.data());
    return both;
  }

  Numbers rating;

 private:
  Numbers sigma_, passing_;
  bool varies_ = false;
};

}  // namespace

// The first is 1 alone, and each other spans a factor of 4.
RiskCorrections::Range RiskCorrections::Range::of_rating(double rating) {
  constexpr double lowest = 0.75 / 16;  // So that nearly all ratings fall in the range from 0.75 to 3.
  static_assert(lowest <= Life::least_rating && Life::most_rating <= lowest * (1U << 2U * (of_ratings - 1U)));
  if (rating == 1) return {0, 1, 1};
  Range range{1, lowest, 4 * lowest};
  while (rating >= range.high && range.index + 1 < of_ratings) range = {range.index + 1, range.high, 4 * range.high};
  return range;
}

RiskCorrections::Range RiskCorrections::Range::of_start(double start, double latest) {
  Range range{0, 0, std::min(0.5, latest)};
  while (start > range.high && range.high < latest) range = {range.index + 1, range.high, span_end(range.high, latest)};
  return range;
}

// Two paths, each with a range of ratings.
class RiskCorrections::Couple {
 public:
  Couple(const RiskCorrections& all, const LifeStatus& status, Survival& work)
      : ratings_{Range::of_rating(status.first.rating), Range::of_rating(status.second.rating)},
        one_(work),
        other_(all.cohorts_.model_of(status.second)),
        correlation_(all.cohorts_.factors().correlation(status.first.cohort, status.second.cohort)) {
    one_.reset(all.cohorts_.model_of(status.first));
    for (std::size_t k = 0; k < 2; ++k) {
      const Life& life = k == 0 ? status.first : status.second;
      const Life healthiest{life.cohort, life.table, 0, ratings_[k].low};
      forces_[k] = &all.cohorts_.forces(healthiest, rated_forces_[k]);
      premiums_[k] = &all.premium(healthiest, stores_[k]);
    }
  }

  PiecewiseFamily together() {
    const double end = std::min(lifespan(0), lifespan(1));
    PiecewiseFamily family({ratings_[0].nodes(), ratings_[1].nodes(), 1});
    do {
      const double from = family.hardest().end();
      const double allowed = allowed_after(from, family.hardest()(from).value);
      const auto dependence = [&](const double* times, const Point* at, std::size_t count, Estimate* out) {
        per_rating(times, times, at, count, allowed, out);
      };
      const double half = from == 0 ? 3 : allowed < 1e-8 ? 6 : 12;  // In years: what the tolerance usually permits.
      family.extend(dependence, std::min(end, from + 2 * half), allowed, /*by_halves=*/true);
    } while (family.hardest().end() < end);
    return family;
  }

  PiecewiseFamily after(const Range& starts, double years) {
    const double allowed = allowed_after(starts.low, 0);
    const auto dependence = [&](const double* later, const Point* at, std::size_t count, Estimate* out) {
      Numbers firsts, seconds;
      for (std::size_t i = 0; i < count; ++i) seconds[i] = (firsts[i] = starts.at(at[i][2])) + later[i];
      per_rating(firsts.data(), seconds.data(), at, count, allowed, out);
    };
    PiecewiseFamily family({ratings_[0].nodes(), ratings_[1].nodes(), starts.nodes(8)});
    family.extend(dependence, std::clamp(lifespan(1) - starts.low, 0.0, years), allowed);
    return family;
  }

 private:
  using Point = PiecewiseFamily::Each<double>;

  [[nodiscard]] double lifespan(std::size_t k) const { return forces_[k]->end(); }

  // The dependence has a third of a couple's tolerance, as a share of what both are alive for. It may have more where
  // so few couples are left that all those years add as little. Both it and the result are per unit of each rating.
  [[nodiscard]] double allowed_after(double time, double dependence) const {
    constexpr double loosest = 1e-5;  // Keeps the error in the logarithm small enough to be of first order.
    double highest = 1, weight = std::exp(ratings_[0].low * ratings_[1].low * dependence);
    for (std::size_t k = 0; k < 2; ++k) {
      const auto [index, low, high] = ratings_[k];
      const double hazard = -forces_[k]->log_survival(std::floor(time)) - (*premiums_[k])(time).value;
      const double worst =
          hazard * high > low ? std::max(low / hazard, low) : high;  // For a rating times its survival.
      weight *= worst * std::exp(-hazard * worst / low);
      highest *= high;
    }
    return std::max(tolerance / highest, std::min(loosest, 2 * fit_tolerance / weight));
  }

  void per_rating(const double* firsts, const double* seconds, const Point* at, std::size_t count, double allowed,
                  Estimate* out) {
    const RatedShocks mine(one_.model(), count, [&](std::size_t i) { return ratings_[0].at(at[i][0]); });
    const RatedShocks theirs(other_.model(), count, [&](std::size_t i) { return ratings_[1].at(at[i][1]); });
    Numbers accuracy;
    for (std::size_t i = 0; i < count; ++i) accuracy[i] = point_share * allowed * mine.rating[i] * theirs.rating[i];
    LogTerms logs;
    one_.log_dependences(other_, {count, one_each(firsts), one_each(accuracy.data()), mine.variations()},
                         one_each(seconds), theirs.variations(), logs);
    for (std::size_t i = 0; i < count; ++i) {
      const double both = mine.rating[i] * theirs.rating[i];
      out[i] = {correlation_ * logs.value[i] / both, correlation_ * term_of(logs, i).error() / both};
    }
  }

  std::array<Range, 2> ratings_;
  Survival& one_;
  Survival other_;
  double correlation_;
  std::array<YearlyForces, 2> rated_forces_;
  std::array<const YearlyForces*, 2> forces_{};  // These are of each one's lowest rating.
  std::array<Piecewise, 2> stores_;
  std::array<const Piecewise*, 2> premiums_{};
};

RiskCorrections::RiskCorrections(Cohorts cohorts, std::shared_ptr<const RiskCorrections> alike)
    : cohorts_(std::move(cohorts)),
      has_premium_(!(cohorts_[0] == cohorts_[0].physical())),
      alike_(std::move(alike)),
      premiums_(cohorts_.paths()),
      dependences_(cohorts_.paths()) {
  constexpr std::size_t path_bytes = 7000;  // A model, and seven numbers for each of up to 120 years.
  meter_.add(bytes_of(premiums_) + bytes_of(dependences_) + cohorts_.paths() * path_bytes);
}

PiecewiseFamily RiskCorrections::fit_premium(const Life& life, const Range& ratings) const {
  Model deathless = cohorts_.model_of(life);
  const double end = deathless.lifespan(), allowed = fit_tolerance / ratings.high;
  const double accuracy = point_share * allowed * ratings.low;
  deathless.anchor = std::make_shared<const Anchor>(Anchor{StepFunction({0}, {0}), end, true});
  Survival law(deathless);
  const auto per_rating = [&](const double* times, const auto* at, std::size_t count, Estimate* out) {
    const RatedShocks rated(deathless, count, [&](std::size_t i) { return ratings.at(at[i][0]); });
    LogTerms logs;
    law.log_means({count, one_each(times), same_for_all(accuracy), rated.variations()}, Slope::none, logs);
    for (std::size_t i = 0; i < count; ++i)
      out[i] = {logs.value[i] / rated.rating[i], term_of(logs, i).error() / rated.rating[i]};
  };
  PiecewiseFamily family({ratings.nodes(), 1, 1});
  do {
    const double from = family.hardest().end();
    family.extend(per_rating, span_end(from, std::min(end, deathless.next_kink(from))), allowed);
  } while (family.hardest().end() < end);
  return family;
}

RiskCorrections::Member RiskCorrections::premium(const Life& life) const {
  const Range ratings = Range::of_rating(life.rating);
  return {
      premiums_[cohorts_.path_of(life)][ratings.index].get([&] { return Family{metered(fit_premium(life, ratings))}; }),
      {ratings.position(life.rating), 1, 1},
      life.rating};
}

RiskCorrections::Member RiskCorrections::dependence(const LifeStatus& status, Survival& work) const {
  const auto& [one, other] = status;
  const Range first = Range::of_rating(one.rating), second = Range::of_rating(other.rating);
  if (alike_ && !first.varies() && !second.varies()) return alike_->dependence(status, work);
  const auto& with_first = dependences_[cohorts_.path_of(one)].get([&] {
    std::vector<Lazy<ByRatings>> empty(cohorts_.paths());
    meter_.add(bytes_of(empty));
    return empty;
  });
  const ByRatings& families = with_first[cohorts_.path_of(other)].get([&] {
    meter_.add(sizeof(ByRatings));
    return ByRatings();
  });
  const auto fit = [&] { return Family{metered(Couple(*this, status, work).together())}; };
  return {families[first.index * Range::of_ratings + second.index].get(fit),
          {first.position(one.rating), second.position(other.rating), 1},
          one.rating * other.rating};
}

const Piecewise& RiskCorrections::premium(const Life& life, Piecewise& store) const {
  return has_premium_ ? premium(life).in_pieces(store) : store = {};
}

const Piecewise& RiskCorrections::dependence(const LifeStatus& status, Survival& work, Piecewise& store) const {
  return dependence(status, work).in_pieces(store);
}

simd::YearFit RiskCorrections::by_year(const Member& member, std::vector<double>& store) const {
  const YearlyFamily& years = member.family.years.get([&] { return metered(YearlyFamily(member.family.pieces)); });
  return years.member(member.at, member.factor, store);
}

simd::YearFit RiskCorrections::yearly_premium(const Life& life, std::vector<double>& store) const {
  return by_year(premium(life), store);
}

simd::YearFit RiskCorrections::yearly_dependence(const LifeStatus& status, Survival& work,
                                                 std::vector<double>& store) const {
  return by_year(dependence(status, work), store);
}

const Piecewise& RiskCorrections::dependence_after(const LifeStatus& status, double start, double years, Survival& work,
                                                   Piecewise& store) const {
  constexpr double usual = 5 + 2 * same_date;  // Guarantees are multiples of five years.
  const auto& [one, other] = status;
  const Range first = Range::of_rating(one.rating), second = Range::of_rating(other.rating);
  if (alike_ && !first.varies() && !second.varies()) return alike_->dependence_after(status, start, years, work, store);
  const Range starts = Range::of_start(start, cohorts_.model_of(one).lifespan());
  const auto spans = static_cast<std::size_t>(years / usual) + 1;
  std::unique_lock lock(mutex_);
  const auto& family =
      after_starts_[{cohorts_.path_of(one), cohorts_.path_of(other), first.index, second.index, starts.index, spans}];
  lock.unlock();
  return family
      .get([&] { return metered(Couple(*this, status, work).after(starts, usual * static_cast<double>(spans))); })
      .member({first.position(one.rating), second.position(other.rating), starts.position(start)},
              one.rating * other.rating, store);
}

}  // namespace fracmort
