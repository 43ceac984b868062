#include "core/books/risk/deaths/pooled_members.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace fracmort {
namespace {

// Fibonacci's for the two lives. The third step keeps its points far apart too.
const std::vector<DeathOutcomes::Outcome>& lattice_of_draws() {
  constexpr int points = 233, second_step = 144, third_step = 61;
  static const auto& lattice =
      *new std::vector<DeathOutcomes::Outcome>([] {  // Never freed, as a thread may outlive exit.
        const auto at = [](int step) { return (step % points + 0.5) / points; };
        std::vector<DeathOutcomes::Outcome> all(points);
        for (int i = 0; i < points; ++i)
          all[static_cast<std::size_t>(i)] = {{at(i), at(i * second_step), at(i * third_step)}, 1.0 / points};
        return all;
      }());
  return lattice;
}

}  // namespace

void PooledMembers::Moments::add(Account account, double covariance) {
  if (covariances.size() <= account.number) covariances.resize(account.number + 1);
  covariances[account.number] += covariance;
}

void PooledMembers::add(View view, Account account, double amount, const DeathOutcomes::Spread& spread,
                        double members) {
  for (std::size_t net = account.is_held() ? 1 : 0; net < 2; ++net) {
    Moments& moments = moments_[static_cast<std::size_t>(view)][net];
    moments.add(account, members * amount * amount * spread.variance);
    moments.third += members * amount * amount * amount * spread.third;
  }
}

void PooledMembers::add_together(View view, const MemberRow* rows, std::size_t count,
                                 const std::vector<DeathOutcomes::Outcome>& outcomes, double members) {
  const auto size = static_cast<Eigen::Index>(outcomes.size());
  const auto outcome = [&](Eigen::Index i) -> const DeathOutcomes::Outcome& {
    return outcomes[static_cast<std::size_t>(i)];
  };
  Eigen::ArrayXd chances(size);
  for (Eigen::Index i = 0; i < size; ++i) chances[i] = outcome(i).chance;
  std::vector<Eigen::ArrayXd> losses(count, Eigen::ArrayXd(size));
  for (std::size_t k = 0; k < count; ++k) {
    Eigen::ArrayXd& own = losses[k];
    for (Eigen::Index i = 0; i < size; ++i) own[i] = rows[k].outcomes.loss(view, outcome(i).draw);
    own -= (chances * own).sum();
    const double found = (chances * own.square()).sum(), exact = rows[k].outcomes.spread(view).variance;
    own *= found > 0 && exact > 0 ? rows[k].amount * std::sqrt(exact / found) : 0;
  }
  for (std::size_t net = 0; net < 2; ++net) {
    const auto counts = [&](std::size_t k) { return net == 1 || !rows[k].account.is_held(); };
    Eigen::ArrayXd total = Eigen::ArrayXd::Zero(size);
    for (std::size_t k = 0; k < count; ++k) total += (counts(k) ? 1 : 0) * losses[k];
    Moments& moments = moments_[static_cast<std::size_t>(view)][net];
    for (std::size_t k = 0; k < count; ++k) {
      if (counts(k)) moments.add(rows[k].account, members * (chances * total * losses[k]).sum());
    }
    moments.third += members * (chances * total.cube()).sum();
  }
}

// A year has few outcomes, and some are too rare for a lattice. Their chances are those of a row with a dependant.
void PooledMembers::add(const MemberRow* rows, std::size_t count, double members) {
  const MemberRow* fullest =
      std::find_if(rows, rows + count - 1, [](const MemberRow& row) { return row.outcomes.has_dependant(); });
  const auto year = fullest->outcomes.outcomes_of_a_year();
  add_together(View::one_year, rows, count, {year.begin(), year.end()}, members);
  add_together(View::run_off, rows, count, lattice_of_draws(), members);
}

void PooledMembers::add(const PooledMembers& other) {
  for (std::size_t view = 0; view < 2; ++view) {
    for (std::size_t net = 0; net < 2; ++net) {
      const Moments& more = other.moments_[view][net];
      for (std::size_t account = 0; account < more.covariances.size(); ++account)
        moments_[view][net].add({account}, more.covariances[account]);
      moments_[view][net].third += more.third;
    }
  }
}

void PooledMembers::write(View view, const Outputs& outputs, const double* normals, std::size_t count, double unit,
                          double* out) const {
  constexpr double most_skewness = 2;  // An exponential law's. Past it the form fails.
  const Moments& moments = moments_[static_cast<std::size_t>(view)][outputs.has(Account::of(0, Side::held)) ? 1 : 0];
  std::vector<double> covariances(outputs.size());
  double variance = 0;
  for (Account account{0}; account.number < moments.covariances.size(); ++account.number) {
    if (!outputs.has(account)) continue;
    variance += moments.covariances[account.number];
    covariances[outputs[account]] += moments.covariances[account.number];
  }
  std::fill_n(out, outputs.size() * count, 0.0);
  if (!(finite_result(variance) > 0)) return;
  const double spread = std::sqrt(variance);
  const double sixth = std::clamp(moments.third / variance / spread, -most_skewness, most_skewness) / 6;
  for (std::size_t s = 0; s < count; ++s) {
    const double x = normals[s] - sixth;
    const double standard = x * (1 + sixth * x * (1 + sixth * x / 3));
    for (std::size_t output = 0; output < covariances.size(); ++output)
      out[output * count + s] = unit * covariances[output] / spread * standard;
  }
}

}  // namespace fracmort
