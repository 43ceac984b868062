// Calls or digitals for jump laws with a branch cut, on one rule: it finds which options can share a contour, and which
// need none. The contour itself is that of simd/lanes/hyperbola.hpp.
#pragma once

#include "core/law/fourier.hpp"
#include "core/numerics/block.hpp"

namespace fracmort {

class BentContours {
 public:
  // The step's error is at most the options' tolerance, and the contour may add this share of it.
  static constexpr double extra_share = 2 * simd::Options::extra_share;

  // Options with the same entry in `laws` must be neighbours, with the same law and tolerance. With `fail_fast`, an
  // option gets an infinite node error at once where the nodes are plainly too few.
  BentContours(const simd::Options& work, Selection options, const Element* laws, bool fail_fast);

  [[nodiscard]] Tail tail(Element i) const {
    return {results_.value[i], results_.slope[i], results_.node_error[i], results_.irreducible_error[i]};
  }

  // What the compensator adds to the centre.
  [[nodiscard]] double drift(Element i) const { return crossings_.drift[i]; }

 private:
  bool needs_contour(const simd::Options& work, Element i, bool fail_fast);

  simd::Crossings crossings_;
  simd::Inversions results_;
};

}  // namespace fracmort
