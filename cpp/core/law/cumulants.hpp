// The jumps' part of log survival, for a block. Elements that miss the tolerance on one rule are collected and run on
// the next.
#pragma once

#include "core/law/responses.hpp"

namespace fracmort {

// A workspace for one thread.
class Cumulants {
 public:
  struct Request {
    simd::CompensatedJumps jumps;
    Column tolerance;
    Slope slope = Slope::exact;
    double weight = 1;
    simd::Cumulant kind = simd::Cumulant::plain;
    simd::JumpColumns other_law{};     // For a tilt.
    const Exposure* second = nullptr;  // For a difference or a dependence, on the same span.
  };

  // A shared tolerance near rounding is how an accurate slope is asked for. A shared infinite one keeps every model to
  // the rule of level 1, and leaves the error unestimated.
  void add(const Exposure& exposure, const Request& request, const Selection& elements, LogTerms& sum);

  Responses& responses() { return responses_; }

 private:
  Responses responses_, second_;
};

}  // namespace fracmort
