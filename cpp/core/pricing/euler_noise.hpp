// The Brownian part of log survival under Euler's scheme: see euler.hpp.
//
// Each step multiplies the responses r to the increments so far by a growth, and adds a gain times their scales w. Only
// sums over the increments are wanted, and those have recurrences of their own, in terms that do not cancel.
#pragma once

#include <algorithm>

namespace fracmort {

class EulerNoise {
 public:
  // The new increment has this scale, and this integral of gamma.
  void step(double growth, double gain, double scale, double premium) {
    scale_squares_ += scale * scale;
    scale_premium_ += scale * premium;
    const double overlap = growth * overlap_ + gain * scale_squares_;
    with_last_ = growth * squares_ + gain * overlap_;
    squares_ = growth * with_last_ + gain * overlap;
    overlap_ = overlap;
    premium_ = growth * premium_ + gain * scale_premium_;
    with_marked_ = growth * with_marked_ + gain * marked_overlap_;
  }

  [[nodiscard]] double squares() const { return squares_; }  // The sum of r^2.
  [[nodiscard]] double premium() const { return premium_; }  // Of r times the integral of gamma.

  // Follow the change from a date, which is this one or, if `ahead`, a part of a step later.
  void mark(const EulerNoise& date, bool ahead) {
    with_marked_ = ahead ? date.with_last_ : squares_;
    marked_overlap_ = date.overlap_;
  }

  // Make the two sums those of the change in r since the marked date.
  void subtract(const EulerNoise& marked) {
    squares_ = std::max(squares_ - 2 * with_marked_ + marked.squares_, 0.0);
    premium_ -= marked.premium_;
  }

 private:
  double squares_ = 0, premium_ = 0;
  double overlap_ = 0, marked_overlap_ = 0;       // Of r w, now and at the marked date.
  double with_last_ = 0, with_marked_ = 0;        // Of r times that of the step before, and that of the marked date.
  double scale_squares_ = 0, scale_premium_ = 0;  // Of w^2, and of w times the integral of gamma.
};

}  // namespace fracmort
