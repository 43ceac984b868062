#include "core/books/markets/row_payments.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace fracmort {
namespace {

// The diagonal that takes a piece's payments of this policy year. Payments that never rise share one.
Diagonal& diagonal_of(IndexedPayments& sum, const Piece& piece, int policy_year) {
  return sum.diagonal(sum.indexation.has_rises() ? piece.year - policy_year : 0);
}

void add_payment(const Pieces& pieces, double date, int policy_year, double amount, IndexedPayments& sum) {
  const std::size_t place = pieces.find(date);
  if (place == pieces.size()) {
    sum.error = infinity;
    return;
  }
  const Piece& piece = pieces[place];
  const double x = (2 * date - piece.from - piece.to) / (piece.to - piece.from);
  diagonal_of(sum, piece, policy_year).at(place) += amount * FourMoments(1, x, x * x, x * x * x);
}

// A moment of payments times their survival, which is a polynomial. Terms past the sixth power of the position are left
// out. Once multiplied by the discount factor's, they are far below the cubic's own error.
template <std::size_t power>
double expected_moment(const ByPower& survival, const ByPower& payments) {
  double sum = 0;
  for (std::size_t k = 0; k + power < ByPower::powers; ++k) sum += survival[k] * payments[k + power];
  return sum;
}

}  // namespace

void RowPayments::add_on_fits(const SurvivalTerm& term, double amount, IndexedPayments& sum) {
  using Coefficients = Eigen::Array<double, ByPower::powers + 1, 1>;
  const Pieces& pieces = valuer_.pieces();
  const Schedule& schedule = term.stream->schedule;
  Periods left = term.periods & Periods{0, schedule.periods_to(term.end)};
  if (left.empty()) return;
  const std::size_t first = pieces.find(term.first_date()), last = pieces.count_to(term.end);
  survival_.assign(last, ByPower{});
  SurvivalProbabilities* const survival = &work_.survival;
  for (const WeightedStatus& status : term.lives) {
    const std::vector<ByPower>& slots = valuer_.fits().of(status, &survival).slots;
    for (std::size_t piece = first; piece < std::min(last, slots.size()); ++piece)
      Coefficients::Map(survival_[piece].data()) += status.weight * Coefficients::Map(slots[piece].data());
  }
  const double per_year = schedule.periods_a_year();
  const auto first_year = static_cast<int>(left.from / per_year);
  sizes_.resize(whole(left.to / per_year - first_year) + 1);
  term.stream->rises.yearly_sizes(first_year, sizes_.size(), sizes_.data());
  int year = first_year;
  for (std::size_t place = first; place < last && !left.empty(); ++place) {
    const Piece& piece = pieces[place];
    const ByPower& alive = survival_[place];
    for (const double due = std::min(schedule.periods_to(piece.to), left.to); left.from < due;) {
      const double anniversary = (year + 1) * per_year, to = std::min(due, anniversary);
      const ByPower paid = level_moments(schedule, {left.from, to}, piece);
      const double size = amount * sizes_[static_cast<std::size_t>(year - first_year)];
      double* const moments = diagonal_of(sum, piece, year).at(place).data();
      moments[0] += size * expected_moment<0>(alive, paid);
      moments[1] += size * expected_moment<1>(alive, paid);
      moments[2] += size * expected_moment<2>(alive, paid);
      moments[3] += size * expected_moment<3>(alive, paid);
      left.from = to;
      year += to == anniversary ? 1 : 0;
    }
  }
}

void RowPayments::add_instalments(const SurvivalTerm& term, double start, double amount, IndexedPayments& sum) {
  Instalments& run = work_.instalments;
  const double origin = term.stream->schedule.date(0) - same_date;  // Of the policy years.
  run.for_each_run(term, term.end, [&] {
    chances_.assign(run.dates.size(), 0);
    run.for_each_probability(term, start, work_.survival, [&](double weight, const auto& chances) {
      for (std::size_t i = 0; i < chances.count; ++i) chances_[i] += weight * chances.values[i];
    });
    for (std::size_t i = 0; i < run.dates.size(); ++i) {
      add_payment(valuer_.pieces(), run.dates[i], static_cast<int>(run.dates[i] - origin),
                  amount * run.amounts[i] * chances_[i], sum);
    }
  });
}

void RowPayments::add(const Benefit& benefit, std::vector<IndexedPayments>& out) {
  using Revalued = Indexation::Revalued;
  const Curve* const index = benefit.revaluation.index();
  const double amount = benefit.amount / (index != nullptr ? benefit.revaluation.total() : 1);
  const Stream* last = nullptr;
  for (const SurvivalTerm& term : benefit.terms()) {
    Stream stream = *term.stream;
    Indexation indexation;
    if (term.stream == benefit.linked) {
      indexation.rises = benefit.rise_rule;
      static constexpr double level = 1;  // As a list of sizes, so that a continuous stream is still cut at each rise.
      stream.rises = Rises(&level, 1);
    }
    if (index != nullptr) {
      const bool is_early = !stream.revaluation.is_level();
      indexation.revalued = is_early ? Revalued::to_payment : Revalued::to_start;
      indexation.index = static_cast<std::size_t>(index - valuer_.inflation().indices.data());
      indexation.cap = benefit.revaluation.cap();
      indexation.start = is_early ? 0 : std::min(benefit.start, valuer_.pieces().end());
      stream.revaluation = {};
    }
    if (std::exchange(last, term.stream) != term.stream) out.push_back({indexation});

    SurvivalTerm own({&stream, term.periods}, term.kind, term.end);
    const bool when_paid = term.kind == SurvivalTerm::Kind::when_paid;
    const std::optional<Lives> plain =
        when_paid ? work_.survival.on_own_tables(term.lives, term.first_date()) : std::nullopt;
    for (const WeightedStatus& status : plain ? *plain : term.lives) own.lives.add(status);
    if (valuer_.fits().take(own) && stream.revaluation.is_level()) {
      add_on_fits(own, amount, out.back());
    } else {
      add_instalments(own, benefit.start, amount, out.back());
    }
  }
}

void RowPayments::add(const Hedge& hedge, std::vector<IndexedPayments>& out) {
  IndexedPayments& sum = out.emplace_back();
  Window window;
  for (const double date : settlement_dates(hedge.contract)) {
    window.to = date;
    const Valuation paid = valuer_.value(hedge, work_, window);
    sum.error += paid.error;
    add_payment(valuer_.pieces(), date, 0, paid.value, sum);
    window.from = date;
  }
}

Side RowPayments::list(const Row& row, std::vector<IndexedPayments>& out) {
  out.clear();
  return valuer_.visit(row, work_, [&](const auto& product) {
    add(product, out);
    return product.side();
  });
}

}  // namespace fracmort
