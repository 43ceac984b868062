// A book's totals under many markets that share one basis, from one pass over its rows.
//
// Expected payments are pooled by group and by how they are indexed, with starts that lie within a week or two of each
// other. Each market then values the pools, whose number does not grow with the book's rows. The exception is a cap on
// revaluation that runs from each member's own date of leaving. If the pools outgrow a bound on memory, they are valued
// and emptied.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/books/markets/market_factors.hpp"
#include "core/books/rows/book.hpp"
#include "core/books/value/book_valuer.hpp"

namespace fracmort {

class BookRevaluation {
 public:
  // The markets have the same number of indices. A `fineness` above 1 cuts years and pools of starts into so many
  // parts, which costs as many times the work.
  BookRevaluation(const std::shared_ptr<const RiskCorrections>& corrections, std::vector<MarketCurves> markets,
                  int fineness);

  // The markets' curves may have so many kinks between them that valuing each is quicker. Nothing may then be added.
  [[nodiscard]] bool is_affordable() const { return valuer_.fits().are_affordable(); }

  // The rows must be ones that each market accepts, each with a group.
  void add(const Book& book, const std::uint32_t* groups, const Execution& execution);

  struct Total {
    double value;
    double error;          // In all.
    double approximation;  // The part of that which finer pools would reduce.
  };

  // Returns the totals by market and then by group, for at least so many groups.
  std::vector<std::vector<Total>> totals(std::size_t groups, const Execution& execution);

 private:
  using Key = std::array<double, 14>;

  class Pool {
   public:
    void add(const IndexedPayments& row, double weight);
    [[nodiscard]] PooledPayments take();
    [[nodiscard]] std::size_t bytes() const;

   private:
    IndexedPayments sum_;
    // Weighted sums, of how far the start, the rises' origin and the first rise's share lie from the first row's.
    Eigen::Array3d offsets_ = Eigen::Array3d::Zero(), squares_ = Eigen::Array3d::Zero();
    double weight_ = 0, square_weight_ = 0;
  };

  [[nodiscard]] Key key_of(const Indexation& indexation, std::uint32_t group, Side side) const;
  [[nodiscard]] double rough_value(const IndexedPayments& payments) const;
  void value_pools(const Execution& execution);

  std::vector<MarketCurves> markets_;
  int fineness_;
  BookValuer valuer_;
  std::vector<double> rough_discounts_;  // By piece.
  std::map<Key, Pool> pools_;
  std::size_t bytes_ = 0;
  std::vector<std::vector<MarketValue>> values_;  // By market and group.
  std::vector<double> hedge_errors_;              // By group.
};

}  // namespace fracmort
