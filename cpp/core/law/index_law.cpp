#include "core/law/index_law.hpp"

#include <array>

namespace fracmort {

Exponent IndexLaw::exponent(double w) const {
  Exponent sum{variance * w * w / 2, variance * w, variance, {}};
  if (jump_mass == 0) return sum;
  simd::Nodes scaled = nodes;
  scaled.scale *= w;
  const simd::RealSums sums = simd::kernels().real_sums(scaled);
  sum.value -= jump_mass * sums.jump;
  sum.slope -= jump_mass * nodes.scale * sums.slope;
  sum.curvature += jump_mass * nodes.scale * nodes.scale * sums.curvature;
  sum.linear = sums.linear;
  return sum;
}

std::complex<double> IndexLaw::exponent(std::complex<double> w) const {
  const std::complex<double> gaussian = variance / 2 * w * w;
  if (jump_mass == 0) return gaussian;
  constexpr std::size_t stride = simd::padding;
  std::array<double, 2 * stride> point{};
  std::array<double, 6 * stride> sums;
  point[0] = w.real();
  point[stride] = w.imag();
  simd::kernels().complex_sums(nodes, {point.data(), stride}, simd::kernels().width, {sums.data(), stride});
  return gaussian - jump_mass * std::complex<double>(sums[0], sums[stride]);
}

}  // namespace fracmort
