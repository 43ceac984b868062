// The moments of a stream's payments on each piece of time: the sums of each amount times the powers of its position.
//
// Pieces that are the same part of their years hold payments at the same positions. So their moments differ only by the
// sizes of the two policy years that they meet, and a row costs about the same whatever its frequency and its phase.
// A pension in payment usually has whole years of them. Its fits' sums by year are kept, and its sizes stand for
// moments.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/books/value/discounted_survival.hpp"

namespace fracmort {

// Some periods' moments on a piece, at a yearly size of 1. Equal payments a step h apart, which stand for a span L,
// have even central moments that are polynomials in L and h, and odd ones of 0. A continuous annuity has h = 0.
inline ByPower level_moments(const Schedule& schedule, const Periods& periods, const Piece& piece) {
  if (periods.empty()) return {};
  const double period = 1 / schedule.periods_a_year(), scale = 2 / (piece.to - piece.from);
  const double paid = (periods.to - periods.from) * period, step = schedule.continuous() ? 0 : period;
  const double centre = (schedule.date(periods.from) + (paid - step - piece.from - piece.to) / 2) * scale;
  // The squares of the time paid for, the step and the centre, in half-widths of the piece.
  const double span = paid * paid * scale * scale, gap = step * step * scale * scale, square = centre * centre;
  const double second = (span - gap) * (1.0 / 12), fourth = second * (3 * span - 7 * gap) * (1.0 / 20);
  const double sixth = second * (3 * span * span - 18 * span * gap + 31 * gap * gap) * (1.0 / 112);
  return {{paid, paid * centre, paid * (square + second), paid * centre * (square + 3 * second),
           paid * (square * (square + 6 * second) + fourth),
           paid * centre * (square * (square + 10 * second) + 5 * fourth),
           paid * (square * (square * (square + 15 * second) + 15 * fourth) + sixth), paid}};
}

// A workspace for one thread.
class PaymentMoments {
 public:
  // The fits of the last lives that were met, which the next row nearly always has too.
  class RecentFits {
   public:
    Anomalies anomalies;  // The earliest of theirs.

   private:
    friend class PaymentMoments;

    struct Entry {
      std::uint64_t first, second;  // The two lives' paths.
      std::size_t size;
      const ByPower* rows;
    };

    [[nodiscard]] bool holds(const Lives& lives, std::size_t usual) const {
      const auto same = [](const LifeStatus& status, const Entry& entry) {
        return status.first.path() == entry.first && status.second.path() == entry.second;
      };
      return usual == usual_ &&
             std::equal(lives.begin(), lives.end(), entries_.begin(), entries_.begin() + count_, same);
    }

    std::array<Entry, Lives::most> entries_;
    std::size_t count_ = 0, usual_ = 0;
  };

  explicit PaymentMoments(const Pieces& pieces) : pieces_(pieces), patterns_(pieces.patterns()) {}

  // Find the moments of some payments, up to a whole number of years.
  void take(const Stream& stream, Periods periods, double end);

  // What the payments are worth on one fit.
  [[nodiscard]] Estimate on(const DiscountedSurvivalFit& table) {
    const std::vector<ByPower>& rows = rows_of(table);
    const simd::WeightedTable one = part_of(rows.data(), rows.size(), 1);
    return sum_of(&one, 1);
  }

  // What the payments are worth on some lives, given each status's fit.
  template <class TableOf>
  [[nodiscard]] Estimate on(const Lives& lives, const TableOf& table_of, RecentFits& found) {
    if (!found.holds(lives, usual_)) {
      found.count_ = 0;
      found.anomalies = {};
      found.usual_ = usual_;
      for (const LifeStatus& status : lives) {
        const DiscountedSurvivalFit& table = table_of(status);
        const std::vector<ByPower>& rows = rows_of(table);
        found.entries_[found.count_++] = {status.first.path(), status.second.path(), rows.size(), rows.data()};
        found.anomalies.add(table.anomalies);
      }
    }
    std::array<simd::WeightedTable, Lives::most> tables;
    std::size_t count = 0;
    const RecentFits::Entry* entry = found.entries_.data();
    for (const WeightedStatus& share : lives) {
      if (entry->size > first_) tables[count++] = part_of(entry->rows, entry->size, share.weight);
      ++entry;
    }
    return count > 0 ? sum_of(tables.data(), count) : Estimate{};
  }

 private:
  // A piece's payments before and after the policy's anniversary, at a yearly size of 1.
  struct Pattern {
    ByPower before, after;
    double periods;
    int years_before;  // The piece's year, less the number of the first of those.
    std::uint64_t row = 0;
  };

  struct UsualSchedule {
    double frequency;
    bool in_advance;
    double gone;  // The periods of its first policy year that are past.
  };

  // Some of one year's payments of a usual schedule.
  struct Part {
    ByPower moments;
    std::size_t piece, year;
  };

  [[nodiscard]] const std::vector<ByPower>& rows_of(const DiscountedSurvivalFit& table) {
    return usual_ < DiscountedSurvivalFit::usual_schedules
               ? table.yearly[usual_].get([&] { return sums_by_year(table); })
               : table.slots;
  }

  [[nodiscard]] simd::WeightedTable part_of(const ByPower* rows, std::size_t size, double weight) const {
    const std::size_t end = std::min(end_, size);
    return end > first_ ? simd::WeightedTable{rows[first_].data(), end - first_, weight} : simd::WeightedTable{};
  }

  [[nodiscard]] Estimate sum_of(const simd::WeightedTable* tables, std::size_t count) const {
    const auto [value, error] = kernels_.table_sums(moments_[first_].data(), tables, count);
    return {value, error};
  }

  void take_revalued(const Stream& stream, Periods periods, std::size_t last);
  bool take_whole_years(const Stream& stream, const Periods& periods, double end);
  void list_parts();
  [[nodiscard]] std::vector<ByPower> sums_by_year(const DiscountedSurvivalFit& table);

  const simd::Kernels& kernels_ = simd::kernels();
  const Pieces& pieces_;
  std::vector<Pattern> patterns_;
  std::uint64_t row_ = 0;  // Counts the calls, to tell which patterns are of this one.
  std::vector<double> sizes_;
  std::vector<ByPower> moments_;  // By piece. The last slot repeats the first, to weigh the error.
  std::size_t first_ = 0, end_ = 0;
  std::size_t usual_ = DiscountedSurvivalFit::usual_schedules;  // The schedule's number, if its whole years were taken.
  UsualSchedule usual_terms_{};
  std::array<std::vector<Part>, DiscountedSurvivalFit::usual_schedules> parts_;
};

}  // namespace fracmort
