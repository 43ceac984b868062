#include "core/books/value/pieces.hpp"

#include <algorithm>
#include <cmath>

namespace fracmort {

Pieces::Pieces(const RiskCorrections& corrections, const Curve& curve, double end) {
  constexpr double same_part = 1e-13;  // What rounding leaves between equal fractions of two years.
  const StepFunction* steps = corrections.cohorts()[0].gamma_steps.get();
  const auto next_cut = [&](double time) {
    double next = std::min(curve.next_kink(time), steps != nullptr ? steps->next_start(time) : infinity);
    // A premium starts as a fractional power of time, which a polynomial fits only on short pieces.
    if (corrections.has_premium() && time < 0.5) next = std::min(next, time < 0.125 ? 0.125 : 0.5);
    return next;
  };
  for (int year = 0; year < end; ++year) {
    std::size_t like = year == 0 ? 0 : firsts_.back();
    firsts_.push_back(pieces_.size());
    double to = year;
    while (to < year + 1) {
      const double from = to;
      to = next_cut(from + same_date);
      if (to > year + 1 - same_date) to = year + 1;
      while (like < firsts_.back() && pieces_[like].to + 1 < to - same_part) ++like;
      const bool repeats = like < firsts_.back() && std::abs(pieces_[like].from + 1 - from) < same_part &&
                           std::abs(pieces_[like].to + 1 - to) < same_part;
      const double log = curve.log_discount(from);
      pieces_.push_back(
          {from, to, log, curve.forward((from + to) / 2), year, repeats ? pieces_[like].pattern : patterns_++});
    }
  }
  firsts_.push_back(pieces_.size());
  for (std::size_t i = pieces_.size(); i-- > 1;) {
    if (pieces_[i - 1].pattern == pieces_[i].pattern) pieces_[i - 1].run = pieces_[i].run + 1;
  }
}

}  // namespace fracmort
