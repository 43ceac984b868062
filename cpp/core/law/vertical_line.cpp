#include "core/law/vertical_line.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/error.hpp"
#include "core/base/parallel.hpp"
#include "core/numerics/block.hpp"
#include "core/numerics/tanh_sinh.hpp"

namespace fracmort {
namespace {

constexpr double lines_per_octave = 4;        // Rounding a distance up then costs at most 19% more points.
constexpr std::size_t most_lines = 64;        // That are kept at once.
constexpr std::size_t fewest_points = 72;     // With fewer, the earlier cut-offs often fail 1e-9 on a smooth law.
constexpr double loosest_aliasing = 1e-6;     // Even at a loose tolerance: the errors below are of first order in e^-A.
constexpr double rounding_tolerance = 1e-11;  // Below it, rounding in terms of size e^(A / 2) would show.
constexpr double branch_clearance = 0.8;      // The line keeps to this share of the way to a branch point.
constexpr double long_sum = 1e5;              // So many terms take long enough to look for an interruption.

// Two earlier cut-offs, as shares of the points; one alone could change nothing by chance. Beside a kink the error
// falls like 1 / points, so their changes add up to about half of it. The multiple leaves a margin of 2.
constexpr double second_cut = 0.87, third_cut = 0.75, change_multiple = 4;

// The tail of a normal law, as `position` goes from 0 to 1: from 9 deviations below its mean, where it is 1 to
// rounding, to 7 above, where it is 1e-12 and the terms are small too.
double cut_off(double position) {
  constexpr double below = 9, above = 7;
  return position < 1 ? std::erfc(((below + above) * position - below) / std::sqrt(2.0)) / 2 : 0;
}

// At each of so many points, the cut-off, and two earlier ones as multiples of it.
struct CutOffs {
  std::vector<double> kept, second, third;
};

const CutOffs& cut_offs(std::size_t points) {
  thread_local std::map<std::size_t, CutOffs> known;
  CutOffs& cuts = known[points];
  for (std::size_t n = cuts.third.size(); n < points; ++n) {
    const double position = static_cast<double>(n) / static_cast<double>(points), kept = cut_off(position);
    cuts.kept.push_back(kept);
    cuts.second.push_back(cut_off(position / second_cut) / kept);
    cuts.third.push_back(cut_off(position / third_cut) / kept);
  }
  return cuts;
}

}  // namespace

void VerticalLine::reset(const IndexLaw& law, Payout payout, double tolerance, int stage) {
  law_ = law;
  payout_ = payout;
  used_ = 0;
  damping_ = -std::log(std::min(tolerance, loosest_aliasing));

  // Terms are e^(A / (2 period_factor)) times the result. A longer period trades points for less rounding.
  period_factor_ = payout == Payout::digital || tolerance < rounding_tolerance ? 2 : 1;
  points_ = static_cast<std::size_t>(period_factor_) * std::max(2 * TanhSinhRule::size_at(stage + 2), fewest_points);
  last_stage_ = stage + 1 == stages;

  const Exponent tilted = law.exponent(last_pole(payout));
  linear_ = tilted.linear;
  mean_ = std::exp(last_pole(payout) * law.jump_free_log_survival + tilted.value);
  if (law.irregular()) {
    bound_irregular();
  } else {
    bound_regular(tilted);
  }
  bound_revival(tilted);
}

// The jumps' exponent is -mass + sum of e^(-w h), over the nodes. The modulus of that sum falls slowly with the
// frequency, and bounds the peak that its phase makes.
void VerticalLine::bound_revival(const Exponent& tilted) {
  constexpr double revivals_to_pass = 6;  // The cut-offs differ over a third of the line, which then holds two.
  constexpr double plateau = 1.5;         // The most that a common h can exceed the mean.
  // Of the mean response, squared, over the mean square. Responses that fall in a straight line have 3/4.
  constexpr double alike = 0.77;
  revival_ = revival_length_ = 0;
  const simd::Nodes& nodes = law_.nodes;
  if (!law_.family().has_lattice || !(linear_.value > 0)) return;
  double weight = 0, squares = 0;
  for (std::size_t j = 0; j < nodes.size; ++j) {
    weight += nodes.response[j] != 0 ? nodes.weight[j] : 0;
    squares += nodes.weight[j] * nodes.response[j] * nodes.response[j];
  }
  if (linear_.value * linear_.value < alike * weight * squares) return;
  const double spacing = 2 * pi * weight / (nodes.scale * linear_.value), pole = last_pole(payout_);
  const std::complex<double> u(0, spacing / plateau), w = pole + u;
  const double mass = law_.jump_mass * weight, noise = law_.variance / 2;
  const double swing = std::abs(law_.exponent(w) - noise * w * w + mass);
  const double log_peak = swing - (tilted.value - noise * pole + mass) - noise * std::norm(u);
  if (!(swing > 1)) return;  // Troughs so shallow hide nothing.
  revival_ = mean_ * std::exp(std::min(log_peak, 0.0)) * std::abs(u * pole_factor(payout_, u)) / pi;
  revival_length_ = revivals_to_pass * spacing;
}

// Jumps only lower Y, so its upper tail is thinner than both the noise's alone and a Gaussian's of its variance.
void VerticalLine::bound_regular(const Exponent& tilted) {
  const IndexLaw& law = law_;
  const double pole = last_pole(payout_);
  const double log_mean = pole * law.jump_free_log_survival + tilted.value;
  const auto reach = [&](double variance, double log_mass) {
    return std::sqrt(variance * (4 * damping_ + 2 * std::max(log_mass, 0.0)));
  };
  const double noise = reach(law.variance, pole * (law.jump_free_log_survival + law.variance / 2)),
               whole = reach(tilted.curvature, log_mean);
  const bool rare = pole * law.variance + noise < tilted.slope + whole;
  end_ = law.jump_free_log_survival + (rare ? pole * law.variance + noise : tilted.slope + whole);
  // Any longer distance is valid too, and a much shorter one would put the line where the transform overflows.
  // At a quarter of the reach, a Gaussian law's is at most e^(A / 2) there.
  least_distance_ = (rare ? noise : whole) / 4;
}

// Chernoff's bound, at the best of a ladder of u at which the transform is finite. The line must stay left of that u,
// or the terms with m > 0 would grow.
void VerticalLine::bound_irregular() {
  const double pole = last_pole(payout_);
  const double singular = law_.min_response < 0 ? law_.moment_limit() / -law_.min_response : infinity;
  constexpr double first_u = 0x1p-4, last_u = 0x1p40;  // They suit deviations of log survival from 1e-11 to 100.
  const double highest = singular < infinity ? branch_clearance * (singular - pole) : last_u;
  end_ = infinity;
  for (double u = std::min(first_u, highest);; u = std::min(2 * u, highest)) {
    const double log_mass = pole * law_.jump_free_log_survival + law_.exponent(pole + u).value;
    const double end = law_.jump_free_log_survival + (2 * damping_ + log_mass) / u;
    if (!(end < end_)) return;
    end_ = end;
    least_distance_ = damping_ / u;
  }
}

// The variance that the correction takes away at high frequencies. Off a lattice phi'' decays, and it takes none.
double VerticalLine::variance_removed(double start) const {
  const simd::Nodes& nodes = law_.nodes;
  if (!law_.family().has_lattice) return 0;
  double sum = 0;
  for (std::size_t j = 0; j < nodes.size; ++j) {
    sum += nodes.weight[j] * std::pow(nodes.scale * nodes.residual[j], 2) *
           std::exp(-start * nodes.scale * nodes.response[j]);
  }
  return law_.jump_mass * sum;
}

// A probability law's transform is largest on the real axis. Once a corrected one has decayed, the later points are
// made negligible, and one that rises instead is refused. Returns whether the sum can be trusted.
bool VerticalLine::truncate_after_decay(double start, double step, double* sums) const {
  const double log_decayed = -1.5 * damping_;  // Terms start at e^(A / 2) times the result, which is wanted to e^-A.
  constexpr double log_risen = 1;
  double log_size = 0;
  for (std::size_t n = 0; n < points_ && log_size < log_risen; ++n) {
    const double frequency = step * static_cast<double>(n);
    log_size = law_.jump_mass * (sums[0] - sums[n]) - law_.variance / 2 * frequency * frequency;
    if (log_size < log_decayed) {
      std::fill(sums + n, sums + points_, sums[n] + damping_ / law_.jump_mass);
      return true;
    }
  }
  const bool damped = variance_removed(start) <= law_.variance;
  if (log_size < log_risen && (damped || !last_stage_)) return damped;
  refuse(
      "the residual correction makes the Fourier integrand diverge, as the Brownian part is too small to damp it; "
      "use correction=False, a higher rank, or the Grid or Exact engine");
}

// Each loop writes few rows, so that a compiler can tell them apart and use vectors.
void VerticalLine::fill(LineTerms& terms, double crossing, double step) const {
  using Complex = std::complex<double>;
  const double pole = last_pole(payout_), level = pole * law_.jump_free_log_survival, start = pole + crossing;
  const double noise = law_.variance / 2, mass = law_.jump_mass;
  const CutOffs& cuts = cut_offs(points_);
  const auto set = [&, count = static_cast<int>(points_)](LineTerms::Row row, const auto& number_at) {
    double *real = terms.real(row), *imaginary = terms.imaginary(row);
    for (int n = 0; n < count; ++n) {
      const Complex number = number_at(static_cast<std::size_t>(n), step * n);
      real[n] = number.real();
      imaginary[n] = number.imag();
    }
  };
  const double *jump_real = terms.real(LineTerms::slope), *jump_imaginary = terms.imaginary(LineTerms::slope);
  set(LineTerms::exponent, [=](std::size_t n, double y) {
    return Complex(level + noise * (start * start - y * y) - mass * jump_real[n],
                   2 * noise * start * y - mass * jump_imaginary[n]);
  });
  set(LineTerms::place, [=](std::size_t, double y) { return Complex(crossing, y); });
  set(LineTerms::slope, [=](std::size_t, double y) { return Complex(start, y); });
  set(LineTerms::weight, [=, kept = cuts.kept.data(), payout = payout_](std::size_t n, double y) {
    return kept[n] * (step / pi) * pole_factor(payout, {crossing, y});
  });
  terms.real(LineTerms::weight)[0] /= 2;
  set(LineTerms::second_cut, [&](std::size_t n, double) { return Complex(cuts.second[n]); });
  set(LineTerms::third_cut, [&](std::size_t n, double) { return Complex(cuts.third[n]); });
}

VerticalLine::Line& VerticalLine::line(int index) {
  for (std::size_t i = 0; i < used_; ++i) {
    if (lines_[i].index == index) return lines_[i];
  }
  if (used_ == most_lines) used_ = 0;
  if (used_ == lines_.size()) lines_.emplace_back();
  Line& made = lines_[used_];
  made.index = index;
  made.period = 2 * period_factor_ * std::exp2(index / lines_per_octave);
  const double pole = last_pole(payout_), crossing = damping_ / made.period, step = 2 * pi / made.period;

  // The jump sums wait in the row of slopes, which the probes' rows follow.
  LineTerms& terms = made.terms;
  terms.reset(points_);
  simd::kernels().line_sums(law_.nodes, pole + crossing, step, points_,
                            scratch(simd::line_scratch_size(law_.nodes.size)), terms.from(LineTerms::slope));
  made.undecided =
      law_.nodes.residual != nullptr && !truncate_after_decay(pole + crossing, step, terms.real(LineTerms::slope));
  fill(terms, crossing, step);
  ++used_;
  if (static_cast<double>(points_ * law_.nodes.size) > long_sum) checkpoint();
  return made;
}

Tail VerticalLine::at(double log_strike) {
  const double distance = end_ - log_strike, aliased = 1 / std::expm1(damping_);
  if (!std::isfinite(distance)) return {distance};
  if (distance <= 0) return {0, 0, 0, aliased * aliased};
  // Deep in the money the line runs close to the pole, where rounding calls for a longer period.
  const double covered = std::max(distance, least_distance_) * (distance > 1 ? 2 : 1);
  Line& used = line(static_cast<int>(std::ceil(lines_per_octave * std::log2(covered))));
  const LineTerms::Sums sums = used.terms.at(law_.jump_free_log_survival - log_strike);
  const double strikes = payout_ == Payout::call ? std::exp(log_strike) / std::expm1(damping_ + used.period) : 0;
  const double value = sums[LineTerms::weight], slope = sums[LineTerms::slope];

  // With little noise the value has a kink as a function of h, and then the probes' squares would flatter the rule.
  const double drift = law_.compensator * slope;
  const double probe = std::hypot(sums[LineTerms::cosine_probe] - drift * linear_.cosine,
                                  sums[LineTerms::sine_probe] - drift * linear_.sine);

  const double change =
      used.undecided ? infinity
                     : std::abs(value - sums[LineTerms::second_cut]) + std::abs(value - sums[LineTerms::third_cut]);
  const bool too_short = 2 * pi / used.period * static_cast<double>(points_) < revival_length_;
  return {value - mean_ * aliased + strikes, slope, law_.jump_mass * probe,
          sums.rounding + (payout_ == Payout::call ? strikes : aliased),
          change_multiple * change + (too_short ? revival_ : 0)};
}

void StagedLine::reset(const IndexLaw& law, Payout payout, double tolerance) {
  law_ = law;
  payout_ = payout;
  tolerance_ = tolerance;
  stages_.clear();
}

Tail StagedLine::at(double log_strike, int stage) {
  const auto index = static_cast<std::size_t>(stage);
  stages_.resize(std::max(stages_.size(), index + 1));
  std::optional<VerticalLine>& line = stages_[index];
  if (!line) line.emplace().reset(law_, payout_, tolerance_, stage);
  return line->at(log_strike);
}

}  // namespace fracmort
