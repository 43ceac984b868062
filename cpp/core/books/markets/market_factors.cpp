#include "core/books/markets/market_factors.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {

// middle e^(rise x), with its fourth power economised: x^4 is within 1/8 of x^2 - 1/8. The error's second factor allows
// for the later terms.
MarketFactors::Cubic MarketFactors::Cubic::of(double middle, double rise) {
  const double square = rise * rise, fourth = square * square / 24;
  return {middle * FourMoments(1 - fourth / 8, rise, square / 2 + fourth, rise * square / 6), middle,
          middle * fourth / 8 * (1 + 2 * std::abs(rise) * (1 + square))};
}

// Half the steps of fifty years stand for those that a deferred pension meets, each in proportion to what is left.
MarketFactors::Roughness MarketFactors::Roughness::of(const Curve& index) {
  constexpr double years = 50;
  double rate = index.forward(0), time = index.next_kink(0);
  Roughness sums{std::abs(rate)};
  while (time < years) {
    const double step = std::abs(index.forward(time) - rate);
    rate = index.forward(time);
    sums.level = std::max(sums.level, std::abs(rate));
    sums.steps += step / 2;
    sums.squares += step * step / 2;
    sums.within_years += std::abs(time - std::round(time)) < same_date ? 0 : 2 * step / years;
    time = index.next_kink(time);
  }
  return sums;
}

MarketFactors::MarketFactors(const MarketCurves& market, const Pieces& pieces)
    : market_(market), pieces_(pieces), rises_(market.inflation), level_(whole(pieces.end()) + 1, 1) {
  discounts_.reserve(pieces.size());
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const double middle = (pieces[i].from + pieces[i].to) / 2;
    discounts_.push_back(
        Cubic::of(market.curve.discount(middle), market.curve.forward(middle) * (pieces[i].from - middle)));
    years_.push_back(pieces[i].year);
  }
  for (const Curve& index : market.inflation.indices) roughness_.push_back(Roughness::of(index));
}

// The revaluation is taken to be an exponential on each piece too. Where a cap begins to bind, or the index has a kink,
// its logarithm at the middle shows by how much it is not.
MarketValue MarketFactors::revalued_to_payment(const PooledPayments& payments) const {
  const RevaluationRule rule(0, &rises_.index(payments.indexation.index), payments.indexation.cap, 0);
  const double today = std::log(rule.total());
  MarketValue sum;
  for (const Diagonal& diagonal : payments.diagonals) {
    for (std::size_t i = diagonal.first; i < diagonal.moments.size(); ++i) {
      const Piece& piece = pieces_[i];
      const double middle = (piece.from + piece.to) / 2, from = rule.log_size(piece.from).value;
      const double to = rule.log_size(piece.to).value, bend = rule.log_size(middle).value - (from + to) / 2;
      const Cubic factor = Cubic::of(discounts_[i].size * std::exp(today + (from + to + bend) / 2),
                                     market_.curve.forward(middle) * (piece.from - middle) + (to - from) / 2);
      const double size = std::abs(diagonal.moments[i][0]);
      sum.add({(factor.powers * diagonal.moments[i]).sum(), size * factor.size,
               size * (factor.error + factor.size * std::abs(bend))});
    }
  }
  return sum;
}

// A row whose start is d from the mean is misvalued by  slope d + curvature d^2 / 2  of itself.
//
// The slope is about the index's forward rate. The rows' slopes and shares differ by about a quarter, with either sign,
// and only that is left of the first term. A limit on the rises adds a kink each time that a year's rise crosses it,
// which is as sharp as a step in the forward rate. Those give the curvature, and a further error where they fall
// unevenly.
void MarketFactors::add_pooling_error(const PooledPayments& payments, MarketValue& sum) const {
  const Indexation& indexation = payments.indexation;
  const double spread = payments.spread, scale = sum.gross * spread;
  if (scale == 0) return;
  double slope = 0, curvature = 0, kinks = 0;
  const auto follow = [&](std::size_t index) {
    const Roughness& own = roughness_[index];
    slope = std::max(slope, own.level);
    curvature = std::max(curvature, own.within_years + (indexation.has_limits() ? own.steps + own.level : 0));
    kinks = std::max(kinks, indexation.has_limits() ? own.squares : 0);
  };
  if (indexation.revalued != Indexation::Revalued::never) follow(indexation.index);
  if (indexation.has_rises()) {
    follow(indexation.rises.linking.index);
    slope = std::max(slope, indexation.rises.first_share < 1 ? indexation.rises.linking.floor : 0);
  }
  const double shares = payments.concentration * payments.concentration;
  sum.bias += scale * spread * (slope * slope + curvature) / 2;
  sum.variance += scale * scale * ((slope * slope + kinks) * shares / 16 + kinks * spread / 3);
}

MarketValue MarketFactors::value(const PooledPayments& payments) {
  const Indexation& indexation = payments.indexation;
  if (indexation.revalued == Indexation::Revalued::to_payment) return revalued_to_payment(payments);
  const double* sizes = level_.data();
  if (indexation.has_rises()) {
    int last = 0;
    for (const Diagonal& each : payments.diagonals) last = std::max(last, years_[each.moments.size() - 1] - each.lag);
    sizes_.resize(static_cast<std::size_t>(last) + 1);
    rises_.of(indexation.rises, last, false).yearly_sizes(0, sizes_.size(), sizes_.data());
    sizes = sizes_.data();
  }
  FourMoments values = FourMoments::Zero();
  double gross = 0, error = 0;
  for (const Diagonal& diagonal : payments.diagonals) {
    for (std::size_t i = diagonal.first; i < diagonal.moments.size(); ++i) {
      const double size = sizes[years_[i] - diagonal.lag];
      const Cubic& discount = discounts_[i];
      values += size * discount.powers * diagonal.moments[i];
      const double paid = size * std::abs(diagonal.moments[i][0]);
      gross += paid * discount.size;
      error += paid * discount.error;
    }
  }
  const double total =
      indexation.revalued == Indexation::Revalued::never
          ? 1
          : RevaluationRule(0, &rises_.index(indexation.index), indexation.cap, indexation.start).total();
  MarketValue sum{total * values.sum(), total * gross, total * error};
  add_pooling_error(payments, sum);
  return sum;
}

}  // namespace fracmort
