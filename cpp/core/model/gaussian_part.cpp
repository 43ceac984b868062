#include "core/model/gaussian_part.hpp"

#include <cmath>

#include "core/numerics/exp_difference.hpp"

namespace fracmort {

// With constant shocks `ageing` has the moments already, for no further exponential.
LogTerm GaussianPart::drift(double from, const Gompertz& ageing) const {
  if (diffusion == 0) return {};
  const auto [a, b] = rates;
  if (b == 0) return diffusion * LogTerm::exact(ageing.integral(), ageing.cumulative());
  const double span = ageing.span();
  return scale(from) * LogTerm::exact(convolved_exponentials(span, b, a, 0.0), convolved_exponentials(span, b, a));
}

LogTerm GaussianPart::lasting_variance(double from, const Gompertz& ageing) const {
  if (diffusion == 0) return {};
  const auto [a, b] = rates;
  const double span = ageing.span(), size = scale(from), cumulative = ageing.cumulative();
  if (b == 0) return size * size * LogTerm::exact(ageing.square_integral(), cumulative * cumulative);
  return 2 * size * size *
         LogTerm::exact(convolved_exponentials(span, 2 * b, 2 * a, a, 0.0),
                        convolved_exponentials(span, 2 * b, 2 * a, a));
}

LogTerm GaussianPart::passing_covariance(const GaussianPart& other, double from, double span) const {
  if (passing == 0 || other.passing == 0) return {};
  const double both = rates.a + other.rates.a;
  const Gompertz ageing(both, span);
  return passing * other.passing * std::exp(both * from) * LogTerm::exact(ageing.cumulative(), ageing.growth());
}

double GaussianPart::intensity_covariance(const GaussianPart& other, double from, double span) const {
  if (diffusion == 0 || other.diffusion == 0) return 0;
  return scale(from) * other.scale(from) *
         convolved_exponentials(span, rates.b + other.rates.b, rates.a + other.rates.a);
}

// Over the lead, the other cohort's C gains A(lead) times its x, and shocks that are independent of this one's.
LogTerm GaussianPart::covariance(const GaussianPart& other, double from, double span, double lead) const {
  const LogTerm passed = passing_covariance(other, from, span);
  if (diffusion == 0 || other.diffusion == 0) return passed;
  const double mine = rates.a, theirs = other.rates.a, shocks = rates.b + other.rates.b, both = mine + theirs;
  const double size = scale(from) * other.scale(from);
  const auto with_intensity = [&](double a) { return size * convolved_exponentials(span, shocks, both, a); };
  const auto summed = [&](double a) { return size * convolved_exponentials(span, shocks, both, a, 0.0); };
  const double with_theirs = with_intensity(theirs);
  const LogTerm level = LogTerm::exact(summed(mine) + summed(theirs), with_intensity(mine) + with_theirs);
  if (lead == 0) return passed + level;
  const LogTerm carried = LogTerm::exact(with_theirs, intensity_covariance(other, from, span) + theirs * with_theirs);
  return passed + level + Gompertz(theirs, lead).cumulative() * carried;
}

}  // namespace fracmort
