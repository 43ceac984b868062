#include "core/books/risk/projected_shock.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace fracmort {

ProjectedShock::ProjectedShock(const BookValuer& valuer, std::shared_ptr<const RiskCorrections> lighter)
    : Ledger(valuer),
      lighter_(std::move(lighter)),
      lighter_survival_(*lighter_),
      years_(static_cast<std::size_t>(valuer.cohorts().horizon())),
      sums_(years_.size()) {
  std::iota(years_.begin(), years_.end(), 0.0);
}

void ProjectedShock::add_rows(const Book& book, const bool* counted, const bool* may_fall) {
  for_each_index(book.rows(), {}, [&](std::size_t row) {
    if (!counted[row]) return;
    visit(book[row], [&](const auto& product) {
      const Account account = Account::of(0, product.side());
      if (!may_fall[row]) return enter(product, account);
      ProjectedShock alone(valuer(), lighter_);
      alone.enter(product, Account::of(0, Side::owed));
      const std::vector<double> gains = alone.by_year();
      for (std::size_t year = 0; year < sums_.size(); ++year)
        sums_[year] += account.sign() * std::max(gains[year], 0.0);
    });
  });
}

void ProjectedShock::post_alone(const Lives& lives, Account account, const ValuedPayments& payments) {
  for (const WeightedStatus& status : lives) {
    if (!status.is_common())
      add_gains(status, account, {payments.dates, payments.values, payments.count, status.weight * payments.amount},
                sums_);
  }
}

void ProjectedShock::add_gains(const LifeStatus& status, Account account, const ValuedPayments& payments,
                               std::vector<double>& sums) {
  const auto at = [&](SurvivalProbabilities& of, const double* dates,
                      std::size_t count) -> const SurvivalProbabilities::Column& {
    of.set_dates(dates, count);
    return of.alive(status);
  };
  {
    const SurvivalProbabilities::Column &expected = at(survival(), years_.data(), years_.size()),
                                        &lighter = at(lighter_survival_, years_.data(), years_.size());
    ratios_.resize(expected.count);
    for (std::size_t year = 0; year < ratios_.size(); ++year)
      ratios_[year] = lighter.values[year] > 0 ? expected.values[year] / lighter.values[year] : 0;
  }
  const SurvivalProbabilities::Column &expected = at(survival(), payments.dates, payments.count),
                                      &lighter = at(lighter_survival_, payments.dates, payments.count);
  double left = 0, lighter_left = 0;
  std::size_t next = lighter.count;
  for (std::size_t year = ratios_.size(); year-- > 0;) {
    for (; next > 0 && payments.dates[next - 1] > years_[year] + same_date; --next) {
      const double value = payments.values[next - 1];
      if (value == 0) continue;  // Survival may overflow after the last payment.
      lighter_left += value * lighter.values[next - 1];
      left += next <= expected.count ? value * expected.values[next - 1] : 0;
    }
    if (lighter_left != 0) sums[year] += account.sign() * payments.amount * (ratios_[year] * lighter_left - left);
  }
}

std::vector<double> ProjectedShock::by_year() {
  const Months months(valuer());
  std::vector<double> sums = sums_;
  for (const auto& [status, accounts] : gathered()) {
    for (auto [account, values] : accounts) {
      std::transform(values.begin(), values.end(), months.discounts.begin(), values.begin(), std::multiplies());
      add_gains(status, {account}, {months.dates.data(), values.data(), values.size(), 1}, sums);
    }
    checkpoint();
  }
  return sums;
}

}  // namespace fracmort
