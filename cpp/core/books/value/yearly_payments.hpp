// A stream's payments as a matrix of phases by years, which serves for lives of any rating.
//
// Within a year the forces of mortality and interest are constant, so each payment's discounted survival is a fixed
// ratio of the one before. The year's sum is then a polynomial in that ratio, and costs two exponentials. The linear
// part of the model's corrections joins the force, and the little that is left multiplies each payment.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/books/mortality/survival_probabilities.hpp"
#include "core/books/value/instalments.hpp"

namespace fracmort {

// A curve at the start of each year.
struct YearlyCurve {
  YearlyCurve(const Curve& curve, double end);

  Aligned logs, forwards;
  bool is_yearly;  // It has kinks at whole years alone.
};

// A workspace for one thread.
class YearlyPayments {
 public:
  static bool takes(const SurvivalTerm& term) {
    constexpr double daily = 366;
    const Schedule& schedule = term.stream->schedule;
    const auto changes_table = [](const LifeStatus& status) { return status.change() > 0; };
    return std::none_of(term.lives.begin(), term.lives.end(), changes_table) &&
           term.kind == SurvivalTerm::Kind::when_paid && !schedule.continuous() && schedule.frequency() <= daily;
  }

  // The curve must outlive this.
  explicit YearlyPayments(const YearlyCurve& curve) : curve_(curve) {}

  // Lay out some payments, up to a whole number of years.
  void take(const Payments& payments, double end, Instalments& listed);

  // What the payments are worth on some lives. There is no result if survival might rise or be impossible, which only
  // the payments one by one can tell.
  [[nodiscard]] std::optional<Estimate> on(const Lives& lives, SurvivalProbabilities& survival) const;

 private:
  void set_amounts(const Payments& payments, std::size_t skipped);
  void set_listed(const Payments& payments, double end, std::size_t skipped, Instalments& listed);

  const YearlyCurve& curve_;
  simd::YearPayments payments_{};
  Aligned amounts_, most_, logs_, forwards_;
  std::vector<double> sizes_, positions_;
};

}  // namespace fracmort
