// What one market's interest and inflation make of indexed payments.
#pragma once

#include <cmath>
#include <vector>

#include "core/books/markets/indexed_payments.hpp"
#include "core/books/value/pieces.hpp"

namespace fracmort {

struct MarketCurves {
  Curve curve;
  Inflation inflation;
};

// Many rows' payments, valued as if each had the rows' mean start. The mean is weighted by value, so the first-order
// errors cancel but for the differences between the rows.
struct PooledPayments : IndexedPayments {
  double spread = 0;         // The standard deviation of the starts, in years.
  double concentration = 1;  // The root of the sum of the squares of the rows' shares.
};

// A value, and what is known of its error.
struct MarketValue {
  // Three standard deviations of the errors that have either sign, beside those that may all have one.
  [[nodiscard]] double approximation() const { return bias + 3 * std::sqrt(variance); }

  void add(const MarketValue& other) {
    *this = {value + other.value, gross + other.gross, bias + other.bias, variance + other.variance};
  }

  double value = 0;
  double gross = 0;  // The value if no payment offset another.
  double bias = 0, variance = 0;
};

// A workspace for one thread.
class MarketFactors {
 public:
  // The market and the pieces must outlive this. The market's curve has no kink within a piece.
  MarketFactors(const MarketCurves& market, const Pieces& pieces);

  [[nodiscard]] MarketValue value(const PooledPayments& payments);

 private:
  // The cubic that stands for an exponential on one piece, with the exponential's middle value and the absolute error.
  struct Cubic {
    static Cubic of(double middle, double rise);

    FourMoments powers;
    double size, error;
  };

  // Of an index's forward rate, over the years in which most of a pension is paid.
  struct Roughness {
    static Roughness of(const Curve& index);

    double level = 0;               // Its largest size.
    double steps = 0, squares = 0;  // The sum of its steps' sizes, and of their squares.
    double within_years = 0;        // The sum of those that do not fall on whole years, for each year.
  };

  [[nodiscard]] MarketValue revalued_to_payment(const PooledPayments& payments) const;
  void add_pooling_error(const PooledPayments& payments, MarketValue& sum) const;

  const MarketCurves& market_;
  const Pieces& pieces_;
  LinkedRises rises_;
  std::vector<Cubic> discounts_;  // By piece.
  std::vector<int> years_;        // By piece.
  std::vector<Roughness> roughness_;
  std::vector<double> sizes_, level_;  // By policy year. The latter are all 1.
};

}  // namespace fracmort
