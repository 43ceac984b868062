#include "core/books/deaths.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"
#include "core/numerics/random.hpp"

namespace fracmort {

void Deaths::add(const Book& book, const std::uint64_t* keys, const std::uint32_t* groups, const Execution& execution) {
  const std::size_t before = rows_.size();
  const auto number = static_cast<std::uint32_t>(books_.size());
  books_.push_back(&book);
  rows_.resize(before + book.rows());
  const std::vector<std::uint32_t> order = by_cohort(book);
  for_each_index_with(book.rows(), execution, [&] {
    return [&, work = BookValuer::Workspace(valuer_), prospects = Prospects()](std::size_t place) mutable {
      const std::uint32_t row = order[place];
      const auto of_pension = [&](const Pension& pension) {
        if (pension.amount == 0) return;
        const auto account = static_cast<std::uint32_t>(Account::of(groups[row], pension.amount < 0).number);
        const auto [sex, age, count] = holders_of(book, row);
        Row& entry = rows_[before + row] = {
            keys[row], age, std::ceil(count), {}, {}, number, row, account, static_cast<std::uint32_t>(sex)};
        prospects.take(pension, /*by_year=*/true, valuer_, work);
        for (const View view : {View::one_year, View::run_off}) {
          const auto [variance, third] = prospects.spread(view);
          const double amount = std::abs(pension.amount) / entry.lives;
          entry.deviation[static_cast<std::size_t>(view)] = amount * std::sqrt(std::max(variance, 0.0));
          entry.root_of_third[static_cast<std::size_t>(view)] = amount * std::cbrt(third);
        }
      };
      valuer_.visit(book, row, Overloaded{[](const Hedge& /*hedge*/) {}, of_pension});
    };
  });
  const auto is_no_annuity = [](const Row& row) { return row.lives == 0; };
  rows_.erase(std::remove_if(rows_.begin() + static_cast<std::ptrdiff_t>(before), rows_.end(), is_no_annuity),
              rows_.end());
}

void Deaths::choose_largest() {
  const auto who = [](const Row& row) { return std::tie(row.key, row.sex, row.age, row.lives); };
  const auto where = [](const Row& row) { return std::tie(row.book, row.row); };
  std::sort(rows_.begin(), rows_.end(),
            [&](const Row& a, const Row& b) { return who(a) != who(b) ? who(a) < who(b) : where(a) < where(b); });
  std::vector<std::pair<double, Member>> members;  // Each with its size.
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    if (i == 0 || who(rows_[i]) != who(rows_[i - 1])) members.emplace_back(0, Member{i, i});
    members.back().first += rows_[i].deviation[static_cast<std::size_t>(View::run_off)];
    ++members.back().second.end;
  }
  std::sort(members.begin(), members.end(), [&](const auto& a, const auto& b) {
    return a.first != b.first ? a.first > b.first : where(rows_[a.second.first]) < where(rows_[b.second.first]);
  });
  double room = most_drawn;
  for (const auto& [size, member] : members) {
    const double draws = rows_[member.first].lives * static_cast<double>(member.end - member.first);
    (draws <= room ? large_ : small_).push_back(member);
    room -= draws <= room ? draws : 0;
  }
}

void Deaths::draw_small(View view, const Outputs& outputs, const Scenarios& scenarios, double* out) const {
  constexpr double most_skewness = 2;  // An exponential law's. Past it the form fails.
  const auto v = static_cast<std::size_t>(view);
  std::vector<double> covariances(outputs.size());
  double variance = 0;
  const auto for_each_member = [&](const auto& use) {
    for (const Member& member : small_) {
      double deviation = 0, root = 0;
      for (std::size_t i = member.first; i < member.end; ++i) {
        const Account account{rows_[i].account};
        deviation += outputs.has(account) ? account.sign() * rows_[i].deviation[v] : 0;
        root += outputs.has(account) ? account.sign() * rows_[i].root_of_third[v] : 0;
      }
      use(member, rows_[member.first].lives, deviation, root);
    }
  };
  for_each_member([&](const Member& member, double lives, double deviation, double /*root*/) {
    variance += lives * deviation * deviation;
    for (std::size_t i = member.first; i < member.end; ++i) {
      const Account account{rows_[i].account};
      if (outputs.has(account))
        covariances[outputs[account]] += lives * deviation * account.sign() * rows_[i].deviation[v];
    }
  });
  if (!(finite_result(variance) > 0)) return;
  const double spread = std::sqrt(variance);
  double skewness = 0;
  for_each_member([&](const Member& /*member*/, double lives, double /*deviation*/, double root) {
    skewness += lives * (root / spread) * (root / spread) * (root / spread);
  });
  const double sixth = std::clamp(skewness, -most_skewness, most_skewness) / 6;
  for (std::size_t s = 0; s < scenarios.count; ++s) {
    const double x = Random(scenarios.seed, scenarios.path(s), Source::small_members).normal() - sixth;
    const double standard = x * (1 + sixth * x * (1 + sixth * x / 3));
    for (std::size_t output = 0; output < covariances.size(); ++output)
      out[output * scenarios.count + s] += covariances[output] / spread * standard;
  }
}

void Deaths::draw(View view, const Outputs& outputs, const Scenarios& scenarios, const Execution& execution,
                  double* out) const {
  constexpr std::size_t block = 2048;  // Scenarios that share the listing of a row's payments.
  std::fill_n(out, outputs.size() * scenarios.count, 0.0);
  draw_small(view, outputs, scenarios, out);
  for_each_index((scenarios.count + block - 1) / block, execution, [&](std::size_t number) {
    const std::size_t first = number * block, count = std::min(block, scenarios.count - first);
    BookValuer::Workspace work(valuer_);
    std::vector<Random> randoms;
    randoms.reserve(count);
    for (std::size_t s = 0; s < count; ++s)
      randoms.emplace_back(scenarios.seed, scenarios.path(first + s), Source::deaths);
    std::vector<Fate> fates;
    Prospects prospects;
    for (const Member& member : large_) {
      const auto lives = static_cast<std::size_t>(rows_[member.first].lives);
      fates.resize(lives * count);
      for (std::size_t i = 0; i < fates.size(); ++i) {
        Random& random = randoms[lives == 1 ? i : i % count];
        fates[i] = {random.uniform(), random.uniform(), random.uniform()};
      }
      for (std::size_t i = member.first; i < member.end; ++i) {
        const Row& row = rows_[i];
        const Account account{row.account};
        if (!outputs.has(account)) continue;
        const auto of_pension = [&](const Pension& pension) {
          prospects.take(pension, /*by_year=*/false, valuer_, work);
          const double amount = pension.amount / row.lives;
          double* const losses = out + outputs[account] * scenarios.count + first;
          for (std::size_t life = 0; life < lives; ++life) {
            for (std::size_t s = 0; s < count; ++s) losses[s] += amount * prospects.loss(view, fates[life * count + s]);
          }
        };
        valuer_.visit(*books_[row.book], row.row, Overloaded{[](const Hedge& /*hedge*/) {}, of_pension});
      }
      checkpoint();
    }
  });
}

}  // namespace fracmort
