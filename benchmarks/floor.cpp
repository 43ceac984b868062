// Prints the nanoseconds that each elementary function takes per number, in a loop that does nothing else.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <vector>

#include "simd/elementary.hpp"

namespace {

using namespace fracmort::simd;

template <class Step>
void report(std::size_t stride, const Step& step) {
  std::vector<double> in(1024), out(1024);
  for (std::size_t i = 0; i < in.size(); ++i) in[i] = 0.5 + 1e-3 * static_cast<double>(i);
  double best = 1e9;
  for (int run = 0; run < 20000; ++run) {
    const auto start = std::chrono::steady_clock::now();
    for (std::size_t i = 0; i < in.size(); i += stride) step(&in[i], &out[i]);
    best = std::min(best, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  }
  std::printf("%g %.17g\n", best / static_cast<double>(in.size()), out[0]);
}

}  // namespace

int main() {
  report(width, [](const double* x, double* y) { log_1p(load(x)).store_unaligned(y); });
  report(width, [](const double* x, double* y) {
    const Complex z = log_1p(Complex{load(x), load(x)});
    (z.re + z.im).store_unaligned(y);
  });
  report(1, [](const double* x, double* y) { *y = std::exp(*x); });
  report(1, [](const double* x, double* y) { *y = std::pow(*x, 0.2); });
}
