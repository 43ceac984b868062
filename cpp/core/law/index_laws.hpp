// The laws of the log survival index for a block of models and maturities.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/law/index_law.hpp"
#include "core/law/survival.hpp"

namespace fracmort {

// One of them on the rule of a level, with the nodes that it views.
struct LawOnNodes {
  IndexLaw law;
  std::shared_ptr<const TanhSinhRule> rule;
  std::vector<double> responses;
};

// It views the workspace and the maturities.
class IndexLaws {
 public:
  // The maturities' tolerance is for the centres.
  IndexLaws(Survival& survival, const Maturities& maturities);

  [[nodiscard]] const FamilyProperties& family() const { return properties_of(jumps_.family); }
  [[nodiscard]] bool has_jumps(Element i) const { return exposure_.exposes(i); }
  [[nodiscard]] bool has_noise(Element i) const {
    return models_.gaussian.diffusion[i] > 0 || models_.gaussian.passing[i] > 0;
  }
  [[nodiscard]] const Exposure& exposure() const { return exposure_; }

  [[nodiscard]] bool same(Element i, Element j) const {
    return jumps_.span[i] == jumps_.span[j] && variations_.same(i, j);
  }

  // That of the jumps' part of Y, had they no memory and the cohort no ageing, within a small factor.
  [[nodiscard]] double rough_variance(Element i) const {
    const double span = jumps_.span[i], response = models_.loading[i] * jumps_.law.scale[i] * span;
    return jumps_.law.activity[i] * span * response * response;
  }

  // All that a law depends on, to know it again in another block.
  using Key = std::array<double, 15>;
  [[nodiscard]] Key key(Element i) const;

  // Refuses jumps too many for a double to resolve.
  void check(Element i) const;

  // The law without its nodes, where the compensator adds `drift` to the centre.
  [[nodiscard]] IndexLaw jump_free(Element i, double drift) const;

  void fill(Element i, int level, LawOnNodes& out) const;

  // Options on the laws that are together with `leader`, until the next call.
  [[nodiscard]] simd::Options options(Element leader, int level, double pole, Column log_strike,
                                      Column tolerance) const;

 private:
  Responses& responses_;
  const Variations& variations_;
  DynamicsBlock models_;
  simd::CompensatedJumps jumps_;
  Numbers ends_;
  Exposure exposure_;
  LogTerms centres_, variances_;
};

}  // namespace fracmort
