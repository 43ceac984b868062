// What each family of jump laws states about itself.
#include <cmath>

#include "core/base/error.hpp"
#include "core/model/jumps.hpp"

namespace fracmort {
namespace {

// These two are for a Levy density proportional to x^(-1 - kappa) e^(-rate x), which is Gamma's at kappa = 0.
Subordinator tilt_tempered(const Subordinator& law, double theta) {
  const double rate = law.rate - theta;
  return {law.family, law.activity * std::pow(rate / law.rate, law.kappa), rate, law.kappa};
}

double tempered_cumulant(int n, double kappa) { return n == 1 ? 1 : (n - 1 - kappa) * tempered_cumulant(n - 1, kappa); }

constexpr FamilyProperties poisson_family{
    "poisson",
    /*has_branch_cut=*/false,
    /*finite_activity=*/true,
    /*has_lattice=*/true,
    [](const Jumps& jumps) { return Subordinator{jumps.family, jumps.weight, 1, 0}; },
    [](const Subordinator& law, double theta) {
      return Subordinator{law.family, law.activity * std::exp(theta), 1, 0};
    },
    [](int /*n*/, double /*kappa*/) { return 1.0; },
};

constexpr FamilyProperties gamma_family{
    "gamma",
    /*has_branch_cut=*/true,
    /*finite_activity=*/false,
    /*has_lattice=*/false,
    [](const Jumps& jumps) { return Subordinator{jumps.family, jumps.weight, jumps.rate, 0}; },
    tilt_tempered,
    tempered_cumulant,
};

constexpr FamilyProperties tempered_stable_family{
    "tempered_stable",
    /*has_branch_cut=*/true,
    /*finite_activity=*/false,
    /*has_lattice=*/false,
    [](const Jumps& jumps) {
      if (!(jumps.kappa >= 1e-60 && jumps.kappa < 1)) refuse("kappa must lie in [1e-60, 1), not ", jumps.kappa);
      const double activity = jumps.weight * (std::tgamma(1 - jumps.kappa) * std::pow(jumps.rate, jumps.kappa));
      return Subordinator{jumps.family, activity, jumps.rate, jumps.kappa};
    },
    tilt_tempered,
    tempered_cumulant,
};

// Null for a number that is no family's.
const FamilyProperties* find_family(Family family) {
  switch (family) {
    case Family::poisson:
      return &poisson_family;
    case Family::gamma:
      return &gamma_family;
    case Family::tempered_stable:
      return &tempered_stable_family;
  }
  return nullptr;
}

}  // namespace

const FamilyProperties& properties_of(Family family) {
  const FamilyProperties* found = find_family(family);
  if (found == nullptr) refuse("there is no family of jumps with the number ", static_cast<int>(family));
  return *found;
}

Family family_named(std::string_view name) {
  for (int number = 0; const FamilyProperties* found = find_family(Family{number}); ++number) {
    if (found->name == name) return Family{number};
  }
  refuse("there is no family of jumps called ", name);
}

}  // namespace fracmort
