// The survival probabilities that a block of payoffs needs. They are all asked for first, and then computed side by
// side.
#pragma once

#include <cstdint>
#include <cstring>
#include <vector>

#include "core/law/survival.hpp"

namespace fracmort {

// A workspace for one thread.
class SurvivalDates {
 public:
  using Place = std::uint32_t;

  struct Point {
    Estimate survival;  // To the absolute tolerance, even where it exceeds 1.
    bool rising;        // Visibly.
  };

  // The tolerance is that of a price, which says what rise is visible. The probabilities may each err by `allowed`.
  SurvivalDates(double tolerance, double allowed) : tolerance_(tolerance), allowed_(allowed) {}

  // Begin a block, which voids all places. While blocks stay with one model, a date is seldom computed twice.
  void begin(bool same_model, bool one_model, std::size_t payoffs);

  // Where the date of a block's member will be.
  Place ask(Element member, double time) {
    const auto size = static_cast<Place>(times_.size());
    Place place = size - 1;
    Place& known = shared_ ? places_[slot(time)] : place;
    if (known < size && times_[known] == time && (one_model_ || members_[known] == member)) return known;
    times_.push_back(time);
    members_.push_back(member);
    return known = size;
  }

  // Compute all that have been asked for.
  void compute(Survival& survival, const Variations& variations);

  [[nodiscard]] const Point& operator[](Place place) const { return points_[place]; }

 private:
  static constexpr unsigned slot_bits = 13;  // Enough that few of a century's months collide.

  // Fibonacci hashing.
  static std::size_t slot(double time) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &time, sizeof bits);
    return (bits ^ bits >> 32U) * 0x9e3779b97f4a7c15U >> (64 - slot_bits);
  }

  double tolerance_, allowed_;
  bool one_model_ = false, shared_ = false;
  std::vector<double> times_;
  std::vector<Element> members_;
  std::vector<Point> points_;
  std::vector<Place> places_;  // By slot. An entry may be stale, so it counts only if that place has the date.
};

}  // namespace fracmort
