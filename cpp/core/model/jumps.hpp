// The subordinator X that drives the jumps.
//
// Each family of laws states its properties in jump_families.cpp. Other code asks for a property, never for the family.
#pragma once

#include <cstddef>
#include <string_view>

#include "core/base/numbers.hpp"
#include "simd/kernels.hpp"

namespace fracmort {

using Family = simd::Family;

// A law as its user states it.
struct Jumps {
  Family family = Family::poisson;
  double weight = 1;  // The Poisson intensity, Gamma alpha or tempered stable c.
  double rate = 1;    // Gamma beta, or the tempering.
  double kappa = 0;

  static Jumps poisson(double intensity) { return {Family::poisson, intensity, 1, 0}; }
  static Jumps gamma(double alpha, double beta) { return {Family::gamma, alpha, beta, 0}; }
  static Jumps tempered_stable(double c, double kappa, double tempering) {
    return {Family::tempered_stable, c, tempering, kappa};
  }

  bool operator==(const Jumps& other) const {
    return family == other.family && weight == other.weight && rate == other.rate && kappa == other.kappa;
  }
};

struct Subordinator;

// What a family must state, beside its shape phi in simd/lanes/shapes.hpp and its sampler.
struct FamilyProperties {
  std::string_view name;

  // Whether phi is singular at -1, and grows slowly off the cut to the left of that. A contour may then bend left, and
  // exponential moments end at the rate. Otherwise phi must be entire.
  bool has_branch_cut;

  // Whether a span of time can pass with no jump at all.
  bool finite_activity;

  // Whether |phi''| fails to decay along a vertical line, as it does if all jumps have one size.
  bool has_lattice;

  Subordinator (*standard_form)(const Jumps& jumps);
  Subordinator (*esscher)(const Subordinator& law, double theta);

  // The n-th cumulant of X_1 at activity 1 and rate 1, which is the size of phi's n-th derivative at 0.
  double (*unit_cumulant)(int n, double kappa);
};

const FamilyProperties& properties_of(Family family);
Family family_named(std::string_view name);

// A law in the form that all families share: log E[exp(-z X_1)] = -activity phi(z / rate). kappa is 0 if phi has none.
struct Subordinator {
  Family family = Family::poisson;
  double activity = 1;
  double rate = 1;
  double kappa = 0;

  static Subordinator of(const Jumps& jumps);

  // The law under the measure with density proportional to exp(theta X). It stays in its family.
  [[nodiscard]] Subordinator esscher(double theta) const;

  [[nodiscard]] const FamilyProperties& properties() const { return properties_of(family); }
  [[nodiscard]] double unit_cumulant(int n) const { return properties().unit_cumulant(n, kappa); }
  [[nodiscard]] double mean() const { return activity / rate; }
  [[nodiscard]] double deviation() const;

  // E[exp(theta X)] is finite for every theta below this.
  [[nodiscard]] double theta_limit() const { return properties().has_branch_cut ? rate : infinity; }

  // Refuses jumps so many that, over this span of years, a double cannot tell X from its mean.
  void check_concentration(double span) const;

  // The rate of equal jumps that would have the same second and fourth cumulants.
  [[nodiscard]] double effective_jump_rate() const;

  // A weighted sum of phi over `size` responses, with no probes of its error.
  [[nodiscard]] simd::Nodes nodes(std::size_t size, const double* response, const double* weight) const {
    return {family, kappa, 1 / rate, size, response, weight, weight, weight, nullptr};
  }
};

}  // namespace fracmort
