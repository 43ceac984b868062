// Values the rows of books under one set of cohorts, one discount curve and one of inflation.
//
// An annuity without a rating is read from tables, and any other is summed year by year. Where the error of one route
// is above the tolerance the next is taken, and the last goes payment by payment. So a row's value depends on that row
// alone.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "core/books/benefits/products.hpp"
#include "core/books/value/instalments.hpp"
#include "core/books/value/moments.hpp"
#include "core/books/value/yearly_payments.hpp"
#include "core/pricing/exact_engine.hpp"

namespace fracmort {

// The ways to a pension's value, from the quickest.
enum class Route { tables, years, instalments };

// Threads may share it, each with a workspace of its own.
class BookValuer {
 public:
  static constexpr double tolerance = RiskCorrections::tolerance;

  struct Workspace {
    explicit Workspace(const BookValuer& valuer)
        : survival(*valuer.corrections_),
          moments(valuer.pieces_),
          yearly(valuer.pieces_, valuer.yearly_curve_,
                 valuer.yearly_inflation_ ? &*valuer.yearly_inflation_ : nullptr) {}

    ExactEngine engine{tolerance};
    SurvivalProbabilities survival;
    PaymentMoments moments;
    std::array<PaymentMoments::RecentFits, 2> found;  // From a pension's start, and before it.
    YearlyPayments yearly;
    Instalments instalments;
    std::optional<Route> forced_route;  // For tests: taken wherever it applies, whatever its error.
    Route route = Route::tables;        // The one that the last pension took.
  };

  // Valuers that differ only in their curves may share the adjustments.
  BookValuer(std::shared_ptr<const RiskCorrections> corrections, Curve curve, std::optional<Curve> inflation);
  BookValuer(const BookValuer&) = delete;
  BookValuer& operator=(const BookValuer&) = delete;

  [[nodiscard]] const std::shared_ptr<const RiskCorrections>& corrections() const { return corrections_; }
  [[nodiscard]] const Cohorts& cohorts() const { return corrections_->cohorts(); }
  [[nodiscard]] const Curve& curve() const { return curve_; }
  [[nodiscard]] const std::optional<Curve>& inflation() const { return inflation_; }
  [[nodiscard]] const Pieces& pieces() const { return pieces_; }

  // What `visit` makes of the row's `Pension` or `Hedge`, or an empty result if the row is left out.
  template <class Visitor>
  auto visit(const Book& book, std::size_t row, const Visitor& visitor) const {
    return visit_payments(book, row, cohorts(), inflation_ ? &*inflation_ : nullptr, visitor);
  }

  // A row that is left out is worth 0.
  [[nodiscard]] Valuation value(const Book& book, std::size_t row, Workspace& work) const;

  // Write the row's value to `out`, split among so many years of payment. The last of them also takes all later years.
  // A payment on an anniversary falls in the year that ends then, unless it is in advance.
  void by_year(const Book& book, std::size_t row, Workspace& work, std::size_t years, double* out) const;

  // What some of a pension's payments are worth now if they are certain, per unit of its amount.
  [[nodiscard]] double certain(const Pension& pension, const Periods& periods, double end, Workspace& work) const;

 private:
  friend class Sensitivities;

  [[nodiscard]] Valuation value(const Pension& pension, Workspace& work, Route& route) const;

  // A pension's are per unit of its amount. The whole one tells by which route its parts are to be valued.
  Route whole(const Pension& pension, Workspace& work, Valuation& unit) const;
  [[nodiscard]] Valuation paid_in(const Window& window, const Pension& pension, Route route, Workspace& work) const;
  [[nodiscard]] Valuation paid_in(const Window& window, const Hedge& hedge, Workspace& work) const;

  void add_from_tables(const Pension& pension, const Leg& leg, const Periods& periods, Workspace& work,
                       Valuation& sum) const;
  void add_by_year(const Pension& pension, const Leg& leg, Periods periods, Workspace& work, Valuation& sum) const;
  void add_instalments(const Pension& pension, const Leg& leg, const Periods& periods, Workspace& work,
                       Valuation& sum) const;

  std::shared_ptr<const RiskCorrections> corrections_;
  Curve curve_;
  std::optional<Curve> inflation_;
  Pieces pieces_;
  DiscountedSurvivalFits tables_;
  YearlyCurve yearly_curve_;
  std::optional<YearlyCurve> yearly_inflation_;
};

}  // namespace fracmort
