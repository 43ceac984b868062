#include "core/paths/sampler.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/numbers.hpp"
#include "core/numerics/block.hpp"
#include "simd/formulas/kanter.hpp"

namespace fracmort {
namespace {

constexpr double inverse_e = 0.36787944117144233;

// e^x - 1 - x. Every acceptance test is written in it, since the textbook forms cancel when the activity is large.
double exp_rest(double x) {
  if (std::abs(x) > 0.01) return std::expm1(x) - x;
  return x * x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6 * (1 + x / 7)))));
}

double exp_or_zero(double x) { return x < simd::StableLaw::log_least_draw ? 0 : std::exp(x); }

double log_poisson(double count, double mean) {
  if (count < 30) return count * std::log(mean) - mean - std::log(std::tgamma(count + 1));
  const double square = 1 / (count * count);
  const double stirling = (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260 - square / 1680))) / count;
  return -count * exp_rest(std::log1p((mean - count) / count)) - std::log(2 * pi * count) / 2 - stirling;
}

// Just above the positive number, of any size, at which `beyond` becomes true.
template <class Beyond>
double threshold(const Beyond& beyond) {
  double low = 1e-150, high = 1e150;
  for (int i = 0; i < 64; ++i) {
    const double middle = std::sqrt(low * high);
    (beyond(middle) ? high : low) = middle;
  }
  return high;
}

// Each sampler has rate 1, and its `mean` is the activity times the step.
class PoissonSampler {
 public:
  explicit PoissonSampler(double mean);
  double operator()(Random& random) const;

 private:
  double large(Random& random) const;

  double mean_, none_;
};

class GammaSampler {
 public:
  explicit GammaSampler(double mean);
  double operator()(Random& random) const;

 private:
  double large(Random& random) const;

  double shape_, inverse_, root_step_;
};

class TemperedStableSampler {
 public:
  TemperedStableSampler(double mean, double kappa);
  void fill(Random& random, std::size_t count, double scale, double* out) const;

 private:
  [[nodiscard]] double psi(double y) const;
  double large(Random& random) const;

  double mean_, kappa_, lambda_;
  simd::StableLaw stable_;
  double mode_ = 0, peak_ = 0, left_ = 0, right_ = 0;  // The envelope of y.
};

PoissonSampler::PoissonSampler(double mean) : mean_(mean), none_(std::exp(-mean)) {}

// Inversion. The search ends where the terms vanish, which rounding in the running sum could otherwise prevent.
double PoissonSampler::operator()(Random& random) const {
  if (mean_ >= 10) return large(random);
  double rest = random.uniform(), count = 0, term = none_;
  while (rest > term && term > 1e-18) {
    rest -= term;
    term *= mean_ / ++count;
  }
  return count;
}

// For means of at least 10. The method and its constants are those of Hoermann, "The transformed rejection method for
// generating Poisson random variables" (1993), as in NumPy.
double PoissonSampler::large(Random& random) const {
  const double b = 0.931 + 2.53 * std::sqrt(mean_), a = -0.059 + 0.02483 * b;
  for (;;) {
    const double u = random.uniform() - 0.5, v = random.uniform(), margin = 0.5 - std::abs(u);
    const double count = std::floor((2 * a / margin + b) * u + mean_ + 0.43);
    if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
    if (count < 0 || (margin < 0.013 && v > margin)) continue;
    const double hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
    if (std::log(v * hat) <= log_poisson(count, mean_)) return count;
  }
}

GammaSampler::GammaSampler(double mean)
    : shape_(mean), inverse_(1 / mean), root_step_(mean >= 1 ? 1 / std::sqrt(9 * (mean - 1.0 / 3)) : 0) {}

// Rejection from x^(shape - 1) below 1 and e^-x above it. The former is drawn in logarithms, so no shape is too small.
// The envelope is that of Ahrens and Dieter's method GS (1974), as in Distributions.jl.
double GammaSampler::operator()(Random& random) const {
  if (shape_ >= 1) return large(random);
  for (;;) {
    const double u = random.uniform() * (1 + shape_ * inverse_e), e = random.exponential();
    if (u <= 1) {
      const double x = exp_or_zero(-e * inverse_);
      if (u <= 1 - x || u <= std::exp(-x)) return x;
    } else if (random.exponential() >= (1 - shape_) * std::log1p(e)) {
      return 1 + e;
    }
  }
}

// The cube of a normal, for shapes of at least 1. The method and its squeeze are those of Marsaglia and Tsang, "A
// simple method for generating gamma variables" (2000), as in GSL.
double GammaSampler::large(Random& random) const {
  const double d = shape_ - 1.0 / 3, c = root_step_;
  for (;;) {
    const double z = random.normal(), root = 1 + c * z, square = z * z;
    if (root <= 0) continue;
    const double u = random.uniform();
    if (u < 1 - 0.0331 * square * square || std::log(u) < square / 2 - d * exp_rest(3 * std::log1p(c * z))) {
      return d * root * root * root;
    }
  }
}

// The Laplace transform is exp(-lambda ((1 + z)^kappa - 1)), with lambda = mean / kappa. Kanter's formula for the
// stable law, tilted by e^-x, gives x = mean zeta(u) e^(-(1 - kappa) y), where u in (0, pi) and y have the density
//
//     zeta exp(kappa y - lambda zeta (1 + psi(y))),    psi = (1 - kappa) e^(kappa y) + kappa e^(-(1 - kappa) y) - 1,
//     zeta = sinc(kappa u)^kappa sinc((1 - kappa) u)^(1 - kappa) / sinc(u) >= exp(kappa (1 - kappa) u^2 / 2).
//
// Rejecting stable draws takes e^lambda tries, so it serves for lambda <= 1 only. Above that, the density lies under
// a normal one in u times the log-concave exp(kappa y - lambda psi), and that lies under a flat top with exponential
// tails, which start where it has fallen by a factor e.
//
// See Kanter, "Stable densities under change of scale and total variation inequalities" (1975), as in R's mixbox, and
// for rejection in two variables Devroye, "Random variate generation for exponentially and polynomially tilted stable
// distributions" (2009), as in R's copula.
TemperedStableSampler::TemperedStableSampler(double mean, double kappa)
    : mean_(mean),
      kappa_(kappa),
      lambda_(mean / kappa),
      stable_{kappa, std::log(mean), std::log1p(-kappa) + std::log(lambda_)} {
  if (lambda_ <= 1) return;
  const auto height = [&](double y) { return kappa_ * y - lambda_ * psi(y); };
  mode_ = threshold(
      [&](double y) { return lambda_ * (1 - kappa_) * (std::expm1(kappa_ * y) - std::expm1((kappa_ - 1) * y)) > 1; });
  peak_ = height(mode_);
  left_ = threshold([&](double width) { return height(mode_ - width) < peak_ - 1; });
  right_ = threshold([&](double width) { return height(mode_ + width) < peak_ - 1; });
}

double TemperedStableSampler::psi(double y) const {
  return (1 - kappa_) * exp_rest(kappa_ * y) + kappa_ * exp_rest((kappa_ - 1) * y);
}

// A block has no more tries than there are draws to come, so the stream is used just as by one try at a time.
void TemperedStableSampler::fill(Random& random, std::size_t count, double scale, double* out) const {
  if (lambda_ > 1) {
    std::generate_n(out, count, [&] { return scale * large(random); });
    return;
  }
  const simd::Kernels& kernels = simd::kernels();
  Numbers uniforms, exponentials, limits, draws;
  for (std::size_t done = 0; done < count;) {
    const std::size_t tries = std::min(count - done, block_size),
                      lanes = (tries + kernels.width - 1) / kernels.width * kernels.width;
    for (std::size_t i = 0; i < tries; ++i) {
      uniforms[i] = random.uniform();
      exponentials[i] = random.exponential();
      limits[i] = random.exponential();
    }
    for (std::size_t i = tries; i < lanes; ++i) uniforms[i] = exponentials[i] = uniforms[0];
    kernels.stable_draws(stable_, uniforms.data(), exponentials.data(), lanes, draws.data());
    for (std::size_t i = 0; i < tries; ++i) {
      out[done] = scale * draws[i];
      done += draws[i] < limits[i] ? 1 : 0;
    }
  }
}

double TemperedStableSampler::large(Random& random) const {
  const double precision = (lambda_ - 1) * kappa_ * (1 - kappa_);
  const bool narrow = 2 * pi * precision > 1;
  for (;;) {
    const double u = narrow ? std::abs(random.normal()) / std::sqrt(precision) : pi * random.uniform();
    if (u >= pi) continue;
    const double place = random.uniform() * (1 + inverse_e), fall = place > 1 ? 1 + random.exponential() : 0;
    const double side = random.uniform() * (left_ + right_) < left_ ? -left_ : right_;
    const double y = mode_ + side * (place > 1 ? fall : place), zeta = simd::log_zeta(kappa_, u), spread = psi(y);
    const double in_y = kappa_ * y - lambda_ * spread - peak_ + fall;
    const double in_u = zeta - lambda_ * (1 + spread) * std::expm1(zeta) + (narrow ? precision * u * u / 2 : 0);
    if (in_y + in_u > -random.exponential()) return mean_ * exp_or_zero(zeta - (1 - kappa_) * y);
  }
}

template <class UnitSampler>
Sampler::Fill scaled(UnitSampler draw, double scale) {
  return [draw, scale](Random& random, std::size_t count, double* increments) {
    for (std::size_t i = 0; i < count; ++i) increments[i] = scale * draw(random);
  };
}

Sampler::Fill fill_for(const Subordinator& law, double mean) {
  const double scale = 1 / law.rate;
  if (mean == 0) return scaled(PoissonSampler(0), scale);
  switch (law.family) {
    case Family::poisson:
      return scaled(PoissonSampler(mean), scale);
    case Family::gamma:
      return scaled(GammaSampler(mean), scale);
    case Family::tempered_stable:
      return
          [draw = TemperedStableSampler(mean, law.kappa), scale](
              Random& random, std::size_t count, double* increments) { draw.fill(random, count, scale, increments); };
  }
  refuse("there is no sampler for these jumps");
}

}  // namespace

Sampler::Sampler(const Subordinator& law, double step) {
  const double mean = law.activity * step;
  if (!(mean >= 0 && mean <= most_activity)) {
    refuse("the jumps' activity times the time step is ", mean, ", and at most ", most_activity,
           " can be simulated; lower the activity, which at this size no longer changes the law");
  }
  fill_ = fill_for(law, mean);
}

}  // namespace fracmort
