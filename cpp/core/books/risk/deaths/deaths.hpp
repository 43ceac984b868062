// What the chance of who dies adds to a book's losses, beside the course of mortality and independently of it.
//
// The largest members are drawn one by one, each with all its rows: see death_outcomes.hpp. The rest are many and
// small, and are pooled.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/books/risk/deaths/pooled_members.hpp"
#include "core/books/risk/scenarios.hpp"
#include "core/books/rows/book.hpp"
#include "core/books/rows/members.hpp"

namespace fracmort {

class Deaths {
 public:
  static constexpr double most_drawn = 1000;  // Lives, counted once for each of their rows.

  // The valuer has no premium, and must outlive this.
  explicit Deaths(const BookValuer& valuer) : valuer_(valuer) {}

  // The book must outlive this too, and its rows be ones that the valuer accepts. Each has the hashes of its member's
  // name and of its own id: see rows/members.hpp. A count that is not whole is rounded up, and shares out its amount.
  void add(const Book& book, const std::uint64_t* names, const std::uint64_t* ids, const std::uint32_t* groups,
           const Execution& execution);

  // Numbers of rows that may not die with whom the user meant them to.
  struct Doubts {
    std::size_t unnamed = 0;    // Their name is a placeholder, so each is a life of its own.
    std::size_t split = 0;      // They have another member's name and sex, but not that member's age or count.
    std::size_t unmatched = 0;  // They are bought on nobody whose pension the book owes.
  };

  // Call it once, after the last book.
  Doubts close(const Execution& execution);

  // The lives that are drawn one by one, counted once for each member.
  [[nodiscard]] std::size_t drawn_lives() const;

  // Write the drawn lives' losses: a row for each output, for each of so many parts in turn.
  // The lives are dealt to the parts like cards, so the parts are independent.
  // The outputs must take all that is owed, and all that is held or none.
  void draw(View view, const Outputs& outputs, std::size_t parts, const Scenarios& scenarios,
            const Execution& execution, double* out) const;

  // Write a row for each output, of the other members' losses at these points of the standard normal law.
  void pooled(View view, const Outputs& outputs, const double* normals, std::size_t count, double* out) const {
    pooled_.write(view, outputs, normals, count, unit_, out);
  }

 private:
  struct Entry : Identity {
    std::uint64_t id;
    double amount;                                 // For one life.
    std::array<DeathOutcomes::Spread, 2> spreads;  // By view.
    std::uint32_t book, row, account;

    [[nodiscard]] bool is_held() const { return Account{account}.is_held(); }
  };

  std::size_t match_bought_annuities();
  Doubts find_members(std::vector<Member>& members);
  void pool(const std::vector<Member>& members, const Execution& execution);
  void take(const Entry& row, bool by_year, BookValuer::Workspace& work, DeathOutcomes& outcomes) const;

  const BookValuer& valuer_;
  std::vector<const Book*> books_;
  std::vector<Entry> rows_;
  std::vector<Member> large_;
  PooledMembers pooled_;
  double unit_ = 0;  // Of money in the pool, whose cubes would otherwise overflow.
};

}  // namespace fracmort
