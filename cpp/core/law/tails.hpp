// Calls or digitals under a block of laws, each by the `Inversion` that suits it.
#pragma once

#include "core/law/refined_line.hpp"

namespace fracmort {

// It views all that it is given.
class Tails {
 public:
  Tails(Survival& survival, RefinedLine& line, const Maturities& maturities, Payout payout);

  [[nodiscard]] const IndexLaws& laws() const { return laws_; }

  // Calls use(group) for each group of elements that can be inverted together.
  template <class Use>
  void for_each_group(const Selection& elements, const Use& use) const {
    elements.for_each_group([this](Selection& group) { keep_together(group); }, use);
  }

  // For such a group, or a part of one.
  void invert(const Selection& group, const double* log_strikes);

  // An element's last result.
  [[nodiscard]] Tail operator[](Element i) const { return {values_[i], slopes_[i], 0, errors_[i]}; }

 private:
  [[nodiscard]] Inversion inversion(Element i) const { return inversion_for(laws_.family(), laws_.has_jumps(i)); }
  void keep_together(Selection& group) const;
  [[nodiscard]] int first_level(Element i) const;
  void on_hyperbolas(Selection group, const double* log_strikes);
  void settle(Element i, const Tail& tail, const IndexLaw& law);

  RefinedLine& line_;
  Payout payout_;
  Column tolerance_;
  Numbers shares_;
  Maturities centred_;
  IndexLaws laws_;
  Numbers values_, slopes_, errors_;
};

}  // namespace fracmort
