// Prints the nanoseconds that each of the core's elementary functions takes per number, in a loop that does nothing
// else, and its value at 1/2.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

#include "simd/lanes/elementary.hpp"

namespace {

using namespace fracmort::simd;

template <class Function>
FRACMORT_FLATTEN void report(const Function& function) {
  std::vector<double> in(1024), out(1024);
  for (std::size_t i = 0; i < in.size(); ++i) in[i] = 0.5 + 1e-3 * static_cast<double>(i);
  double best = 1e9;
  for (int run = 0; run < 20000; ++run) {
    const auto start = std::chrono::steady_clock::now();
    for (std::size_t i = 0; i < in.size(); i += chains * width) function(Reals::load(&in[i])).store(&out[i]);
    best = std::min(best, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  }
  std::printf("%g %.17g\n", best / static_cast<double>(in.size()), out[0]);
}

}  // namespace

int main() {
  report([](const Reals& x) { return log_1p(x); });
  report([](const Reals& x) { return exp(x); });
  report([](const Reals& x) {
    const Complex<chains> z = exp(Complex<chains>{x, x});
    return z.re + z.im;
  });
}
