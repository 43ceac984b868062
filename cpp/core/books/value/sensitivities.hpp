// Derivatives of rows' values, each a weighted sum of the values under slightly different models or curves.
//
// An annuity's value is linear in its tables. So the sum is taken of the tables, once, and all derivatives share the
// row's moments. Whatever is not read from tables is valued under each model in turn.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "core/books/value/book_valuer.hpp"

namespace fracmort {

// Threads may share it, each with a workspace of its own.
class Sensitivities {
 public:
  struct Term {
    double weight;
    std::shared_ptr<const BookValuer> valuer;
  };
  using Terms = std::vector<Term>;

  struct Workspace {
    explicit Workspace(const Sensitivities& derivatives);

    BookValuer::Workspace base;
    std::deque<std::deque<BookValuer::Workspace>> terms;        // By derivative.
    std::vector<std::vector<SurvivalProbabilities*>> survival;  // Theirs.
    std::vector<std::array<PaymentMoments::RecentFits, 2>> found;
  };

  // The weights of each derivative must add up to 0.
  Sensitivities(std::shared_ptr<const BookValuer> base, const std::vector<Terms>& derivatives);

  [[nodiscard]] std::size_t size() const { return derivatives_.size(); }

  // Write each of a row's, and return its value. A row that is left out is not written.
  Valuation write(const Book& book, std::size_t row, Workspace& work, double* out) const;

 private:
  struct Derivative {
    Terms terms;
    bool moves_inflation;
    DiscountedSurvivalFits tables;
  };

  [[nodiscard]] double in_turn(std::size_t which, const Book& book, std::size_t row, Workspace& work) const;
  void write_tabulated(const Pension& pension, Workspace& work, double* out) const;

  std::shared_ptr<const BookValuer> base_;
  std::vector<Derivative> derivatives_;
};

}  // namespace fracmort
