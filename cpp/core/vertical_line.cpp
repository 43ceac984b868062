#include "core/vertical_line.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"
#include "core/rule.hpp"

namespace fracmort {
namespace {

constexpr double rungs_per_octave = 4;
constexpr std::size_t most_lines = 64;

// Falls from 1 to 0, to rounding, as `position` goes from 0 to 1.
double cut_off(double position) { return position < 1 ? std::erfc((16 * position - 9) / std::sqrt(2.0)) / 2 : 0; }

}  // namespace

void VerticalLine::reset(const IndexLaw& law, Payout payout, double tolerance, int stage) {
  law_ = law;
  payout_ = payout;
  used_ = 0;
  damping_ = -std::log(std::min(tolerance, 1e-6));

  // Terms are e^(A / (2 fold)) times the result. A longer period trades points for less rounding.
  fold_ = payout == Payout::digital || tolerance < 1e-11 ? 2 : 1;
  points_ = static_cast<std::size_t>(fold_) * 2 * Rule::size_at(stage);

  // Jumps only lower Y, so its upper tail is thinner than both the noise's alone and a Gaussian's of its variance.
  const double pole = last_pole(payout);
  const Exponent tilted = law.exponent(pole);
  const double log_mean = pole * law.top + tilted.value;
  const auto reach = [&](double variance, double log_mass) {
    return std::sqrt(variance * (4 * damping_ + 2 * std::max(log_mass, 0.0)));
  };
  mean_ = std::exp(log_mean);
  end_ = law.top + std::min(pole * law.variance + reach(law.variance, pole * (law.top + law.variance / 2)),
                            tilted.slope + reach(tilted.curvature, log_mean));
}

VerticalLine::Line& VerticalLine::line(int index) {
  for (std::size_t i = 0; i < used_; ++i) {
    if (lines_[i].index == index) return lines_[i];
  }
  if (used_ == most_lines) used_ = 0;
  if (used_ == lines_.size()) lines_.emplace_back();
  Line& made = lines_[used_++];
  made.index = index;
  made.period = 2 * fold_ * std::exp2(index / rungs_per_octave);
  const double pole = last_pole(payout_), crossing = damping_ / made.period, step = 2 * pi / made.period;

  scratch_.resize(4 * law_.nodes.size);
  sums_.resize(2 * points_);
  simd::kernels().poisson_line(law_.nodes, pole + crossing, step, points_, {scratch_.data(), law_.nodes.size},
                               {sums_.data(), points_});
  made.contour.clear(points_);
  for (std::size_t n = 0; n < points_; ++n) {
    const double position = static_cast<double>(n) / static_cast<double>(points_);
    const std::complex<double> u(crossing, step * static_cast<double>(n)), w = pole + u;
    const std::complex<double> jumps(sums_[n], sums_[points_ + n]);
    const std::complex<double> term = (n == 0 ? 0.5 : 1) * step / pi * pole_factor(payout_, u);
    const std::complex<double> kept = cut_off(position) * term;
    made.contour.add(u, pole * law_.top + law_.variance / 2 * w * w - law_.count * jumps,
                     {kept, kept * w, cut_off(position / 0.8) * term});
  }
  if (points_ > 1000) checkpoint();
  return made;
}

Tail VerticalLine::at(double log_strike) {
  const double distance = end_ - log_strike, aliased = 1 / std::expm1(damping_);
  if (!std::isfinite(distance)) return {distance};
  if (distance <= 0) return {0, 0, 0, aliased * aliased};
  Line& used = line(static_cast<int>(std::ceil(rungs_per_octave * std::log2(distance))));
  const auto [sums, noise] = used.contour.at(law_.top - log_strike);
  const double strikes = payout_ == Payout::call ? std::exp(log_strike) / std::expm1(damping_ + used.period) : 0;
  return {sums[0] - mean_ * aliased + strikes, sums[1], std::abs(sums[0] - sums[2]),
          noise + (payout_ == Payout::call ? strikes : aliased)};
}

}  // namespace fracmort
