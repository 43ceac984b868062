#include "core/books/markets/revaluation.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <set>
#include <utility>

#include "core/books/markets/row_payments.hpp"

namespace fracmort {
namespace {

constexpr std::size_t most_pooled_bytes = std::size_t{64} << 20U;  // Four times what a million members need.
constexpr double rough_rate = 0.02;                                // It only weighs the starts in a pool.

// A curve of 0 that has every market's kinks, and so many in each year.
Curve with_all_kinks(const std::vector<MarketCurves>& markets, double end, int in_year) {
  constexpr std::size_t most = 4000;  // Twice what is affordable. Whole years alone are cut in any case.
  std::set<double> kinks{0};
  for (int k = 1; in_year > 1 && k < end * in_year; ++k) kinks.insert(static_cast<double>(k) / in_year);
  for (const MarketCurves& market : markets) {
    double time = market.curve.is_yearly() && !market.curve.is_by_segment ? end : market.curve.next_kink(0);
    while (time < end && kinks.size() < most) {
      kinks.insert(time);
      time = market.curve.next_kink(time);
    }
    if (time < end) return with_all_kinks({}, end, 366);  // Daily kinks are never affordable, and stand for these.
  }
  return {0, std::make_shared<StepFunction>(std::vector(kinks.begin(), kinks.end()), std::vector(kinks.size(), 0.0))};
}

Eigen::Array3d moving_terms(const Indexation& indexation) {
  return {indexation.start, indexation.rises.origin, indexation.rises.first_share};
}

}  // namespace

void BookRevaluation::Pool::add(const IndexedPayments& row, double weight) {
  if (weight_ == 0) sum_.indexation = row.indexation;
  sum_.add(row);
  const Eigen::Array3d offset = moving_terms(row.indexation) - moving_terms(sum_.indexation);
  offsets_ += weight * offset;
  squares_ += weight * offset.square();
  weight_ += weight;
  square_weight_ += weight * weight;
}

PooledPayments BookRevaluation::Pool::take() {
  PooledPayments pooled{std::move(sum_)};
  if (!(weight_ > 0)) return pooled;
  const Eigen::Array3d means = offsets_ / weight_;
  pooled.indexation.start += means[0];
  pooled.indexation.rises.origin += means[1];
  pooled.indexation.rises.first_share += means[2];
  pooled.spread = std::sqrt(std::max((squares_ / weight_ - means.square()).maxCoeff(), 0.0));
  pooled.concentration = std::sqrt(square_weight_) / weight_;
  return pooled;
}

std::size_t BookRevaluation::Pool::bytes() const {
  std::size_t sum = sizeof(Key) + sizeof(Pool);
  for (const Diagonal& each : sum_.diagonals) sum += each.moments.capacity() * sizeof(FourMoments);
  return sum_.diagonals.empty() ? 0 : sum;
}

BookRevaluation::BookRevaluation(const std::shared_ptr<const RiskCorrections>& corrections,
                                 std::vector<MarketCurves> markets, int fineness)
    : markets_(std::move(markets)),
      fineness_(fineness),
      valuer_(BookValuer(corrections, with_all_kinks(markets_, Benefit::last_date(corrections->cohorts()), fineness))
                  .with_inflation({std::vector<Curve>(markets_.at(0).inflation.indices.size())})),
      values_(markets_.size()) {
  for (std::size_t i = 0; i < valuer_.pieces().size(); ++i)
    rough_discounts_.push_back(std::exp(-rough_rate * valuer_.pieces()[i].to));
}

// A pool's bounds fall on whole months, where most indices have their kinks. What differs most comes first.
BookRevaluation::Key BookRevaluation::key_of(const Indexation& indexation, std::uint32_t group, Side side) const {
  const double in_year = fineness_ * (indexation.has_limits() ? 48 : 24);
  const Eigen::Array3d bins = ((moving_terms(indexation) + same_date) * in_year).floor();
  const auto& [link, index, floor, cap] = indexation.rises.linking;
  const auto number = [](auto whole) { return static_cast<double>(static_cast<std::size_t>(whole)); };
  return {number(group),
          bins[0],
          bins[1],
          cap,
          number(link),
          indexation.cap.room,
          bins[2],
          floor,
          number(index),
          number(indexation.rises.skipped),
          number(indexation.revalued),
          number(indexation.index),
          indexation.cap.force,
          number(side)};
}

double BookRevaluation::rough_value(const IndexedPayments& payments) const {
  double sum = 0;
  for (const Diagonal& each : payments.diagonals) {
    for (std::size_t i = each.first; i < each.moments.size(); ++i) sum += each.moments[i][0] * rough_discounts_[i];
  }
  return std::abs(sum);
}

// Threads list a block of rows, which are then pooled in their order.
void BookRevaluation::add(const Book& book, const std::uint32_t* groups, const Execution& execution) {
  struct Listed {
    Side side;
    std::vector<IndexedPayments> parts;
  };
  constexpr std::size_t block_pieces = 1U << 18U;  // A block's rows times the pieces. It then takes a few megabytes.
  const std::vector<std::uint32_t>& order = book.by_cohort();
  std::vector<Listed> block(std::min(block_pieces / valuer_.pieces().size() + 1, book.rows()));
  for (std::size_t first = 0; first < book.rows(); first += block.size()) {
    const std::size_t count = std::min(block.size(), book.rows() - first);
    for_each_index_with(count, execution, [&] {
      return [&, payments = RowPayments(valuer_)](std::size_t i) mutable {
        block[i].side = payments.list(book[order[first + i]], block[i].parts);
      };
    });
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t group = groups[order[first + i]];
      hedge_errors_.resize(std::max<std::size_t>(hedge_errors_.size(), group + 1));
      for (const IndexedPayments& part : block[i].parts) {
        hedge_errors_[group] += part.error;
        if (part.diagonals.empty()) continue;
        Pool& pool = pools_[key_of(part.indexation, group, block[i].side)];
        bytes_ -= pool.bytes();
        pool.add(part, rough_value(part));
        bytes_ += pool.bytes();
      }
    }
    if (bytes_ > most_pooled_bytes) value_pools(execution);
  }
}

void BookRevaluation::value_pools(const Execution& execution) {
  constexpr std::size_t together = 4;  // Markets that value a pool while it is in the cache, as their own factors are.
  std::vector<std::pair<std::size_t, PooledPayments>> pools;
  pools.reserve(pools_.size());
  for (auto& [key, pool] : pools_) pools.emplace_back(whole(key[0]), pool.take());
  pools_.clear();
  bytes_ = 0;
  for_each_index((markets_.size() + together - 1) / together, execution, [&](std::size_t number) {
    const std::size_t first = number * together, count = std::min(together, markets_.size() - first);
    std::deque<MarketFactors> factors;
    for (std::size_t i = first; i < first + count; ++i) {
      factors.emplace_back(markets_[i], valuer_.pieces());
      values_[i].resize(hedge_errors_.size());
    }
    for (const auto& [group, pool] : pools) {
      for (std::size_t i = 0; i < count; ++i) values_[first + i][group].add(factors[i].value(pool));
    }
  });
}

std::vector<std::vector<BookRevaluation::Total>> BookRevaluation::totals(std::size_t groups,
                                                                         const Execution& execution) {
  constexpr double of_survival = 3 * BookValuer::tolerance;  // For each of two lives, and for the two jointly.
  hedge_errors_.resize(std::max(hedge_errors_.size(), groups));
  value_pools(execution);
  std::vector<std::vector<Total>> all(markets_.size());
  for (std::size_t market = 0; market < all.size(); ++market) {
    for (std::size_t group = 0; group < hedge_errors_.size(); ++group) {
      const MarketValue& own = values_[market][group];
      const double inherent = of_survival * own.gross + hedge_errors_[group];
      all[market].push_back({own.value, own.approximation() + inherent, own.approximation()});
    }
  }
  return all;
}

}  // namespace fracmort
