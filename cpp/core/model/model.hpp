// The mortality model: d mu = a mu dt + sigma e^(elasticity a t) dM, where M = p1 W + (1 - p1) Upsilon mixes a Brownian
// motion with the fractional Levy process Upsilon_t = integral of K(t, v) dL_v, and L is the subordinator X, centred
// and scaled to unit variance under the physical measure P. Log survival also loses the integral of
// passing e^(a t) dB, where B is a Brownian motion of its own, which carries no premium.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "core/base/numbers.hpp"
#include "core/model/jumps.hpp"
#include "core/numerics/step_function.hpp"
#include "simd/formulas/gaussian_part.hpp"
#include "simd/formulas/gompertz.hpp"

namespace fracmort {

// The constant force that gives this probability of dying within a year.
inline double force_of(double probability) { return -std::log1p(-probability); }

// A best estimate that survival under P is made to equal, with a constant force in each year.
struct Anchor {
  // From yearly death probabilities. A probability of 1 closes the table: nobody lives past that year's start.
  static Anchor of(const std::vector<double>& probabilities);

  StepFunction force;
  double end;  // The last time at which survival is known and positive.
  bool closed;
};

// What the subordinator did before the model's start.
struct History {
  struct Mass {
    double time, size;
  };

  static History of_jumps(const std::vector<double>& times, const std::vector<double>& sizes);

  // Each increment is spread evenly from the previous time, or 0, to its own.
  static History of_increments(const std::vector<double>& times, const std::vector<double>& increments);

  std::vector<Mass> jumps;
  std::vector<Mass> flows;  // Each is a constant rate `size` from 0 to `time`.
};

struct Model {
  double mu0 = 0, a = 0, sigma = 0, hurst = 0.5, p1 = 0;
  Jumps jumps{};
  double elasticity = 0, passing = 0;  // Both are 0 in the paper's model.

  // The prices of risk. The steps, on the clock that starts with mu0, are added to gamma.
  double gamma = 0, theta = 0;
  std::shared_ptr<const StepFunction> gamma_steps{};

  std::shared_ptr<const Anchor> anchor{};

  // A model conditioned on the intensity `mu` at time `start`, from which its maturities are counted. Without a
  // history, the subordinator is taken to have followed its mean.
  double start = 0;
  std::optional<double> mu{};
  std::shared_ptr<const History> history{};

  bool operator==(const Model& other) const;

  [[nodiscard]] Rates rates() const { return {a, elasticity * a}; }

  // The same model with no prices of risk.
  [[nodiscard]] Model physical() const;

  // The drift that W gains over a span of years from a time on the clock of mu0.
  [[nodiscard]] double gamma_integral(double from, double span) const;

  // The longest maturity with positive survival that a table covers; infinite without one.
  [[nodiscard]] double lifespan() const { return anchor ? anchor->end - start : infinity; }

  // Whether the table has closed before the maturity. Refuses a maturity past the end of one that never closes.
  [[nodiscard]] bool extinct(double maturity) const;

  // The first maturity after this one at which the survival curve has a kink, or infinity.
  [[nodiscard]] double next_kink(double maturity) const;
};

// The subordinator under P and under the pricing measure.
struct JumpLaws {
  static JumpLaws of(const Jumps& jumps, double theta);

  Subordinator physical, pricing;
  double precision = 1;  // One over the deviation of X_1 under P.
};

// A checked model, and the constants that every engine derives from it.
struct Dynamics : JumpLaws {
  Dynamics() = default;
  explicit Dynamics(const Model& to) { reset(to); }

  // Take another model, and keep what it shares with the present one.
  void reset(const Model& to);

  // The loading for a sigma of 1.
  static double unit_loading(double p1, double precision) { return (1 - p1) * precision; }

  Model model;
  GaussianPart gaussian;  // Its diffusion is sigma p1.
  double loading = 0;     // The response to X is this times g.
};

}  // namespace fracmort
