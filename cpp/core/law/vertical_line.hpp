// Fourier inversion on a vertical line, for jump laws with no branch cut and for the irregular laws of a truncated
// kernel.
//
// The trapezoid rule with step 2 pi / P on Re u = A / P gives the sum over m of e^(m A) times the value at k + m P.
// With D the distance from k up to where the law ends, and P at least 2 D, the terms with m > 0 vanish. Those with
// m < 0 are deep in the money: their known part is subtracted and e^-A remains. When jumps are rare and noise is
// small the series hardly decays, but this P makes it alternate, so a smooth cut-off sums it. Near a kink of the law
// it converges only like a power of the number of points; the caller raises `stage` until the truncation is small.
//
// If many jumps lower Y by nearly the same amount h, as they do under shocks in proportion, the transform dies away and
// then revives at each multiple of 2 pi / h. Cut-offs in the first trough would agree and all be wrong, so until the
// line has passed several revivals, the size of the first counts as truncation error.
//
// A second-order correction can grow along the line, like the square of the frequency for Poisson jumps. The sum then
// stops where the integrand has died, and is refused if the growth comes first.
//
// For the trapezoid rule's aliasing see Abate and Whitt, "The Fourier-series method for inverting transforms of
// probability distributions" (1992). The cut-off is the erfc filter, without the logarithmic factor, of Boyd, "The
// erfc-log filter and the asymptotics of the Euler and Vandeven sequence accelerations" (1996), as in
// ClimateMachine.jl.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/law/fourier.hpp"
#include "core/law/line_terms.hpp"

namespace fracmort {

// D is rounded up to a ladder, so that strikes share lines.
class VerticalLine {
 public:
  static constexpr int stages = 17;

  // Each stage has about 1.4 times the points of the one before.
  void reset(const IndexLaw& law, Payout payout, double tolerance, int stage);

  // The node error means something only if the law's nodes have probes.
  Tail at(double log_strike);

 private:
  struct Line {
    int index;
    double period;
    bool undecided;  // The integrand grows in the end, and these points do not show whether it dies first.
    LineTerms terms;
  };

  void bound_regular(const Exponent& tilted);
  void bound_irregular();
  void bound_revival(const Exponent& tilted);
  [[nodiscard]] double variance_removed(double start) const;
  bool truncate_after_decay(double start, double step, double* sums) const;
  void fill(LineTerms& terms, double crossing, double step) const;
  Line& line(int index);

  IndexLaw law_;
  Payout payout_ = Payout::call;
  double damping_ = 0;  // A
  double end_ = 0;      // Y exceeds this with a probability below e^(-2 A).
  simd::Probed linear_{};
  double least_distance_ = 0;
  double mean_ = 0;                          // E[e^Y]
  double period_factor_ = 1;                 // P / (2 D)
  double revival_ = 0, revival_length_ = 0;  // What it could add, to a line shorter than that.
  bool last_stage_ = false;
  std::size_t points_ = 0, used_ = 0;
  std::vector<Line> lines_;
};

// The lines of one law at every stage, each made on first use.
class StagedLine {
 public:
  void reset(const IndexLaw& law, Payout payout, double tolerance);
  Tail at(double log_strike, int stage);

 private:
  IndexLaw law_;
  Payout payout_ = Payout::call;
  double tolerance_ = 0;
  std::vector<std::optional<VerticalLine>> stages_;
};

}  // namespace fracmort
