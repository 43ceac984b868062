#include "core/numerics/piecewise_family.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/block.hpp"

namespace fracmort {
namespace {

constexpr std::array<std::size_t, 5> node_counts{3, 4, 6, 9, 14};

using Polynomials = std::array<double, node_counts.back()>;

Polynomials chebyshev_polynomials(double x, std::size_t count) {
  Polynomials values{1, x};
  for (std::size_t k = 2; k < count; ++k) values[k] = 2 * x * values[k - 1] - values[k - 2];
  return values;
}

// The Chebyshev points of the first kind in one parameter, or 1 alone.
struct ParameterNodes {
  explicit ParameterNodes(std::size_t size) : count(size) {
    const auto n = static_cast<double>(count);
    for (std::size_t a = 0; a < count; ++a) {
      node[a] = count == 1 ? 1 : std::cos(pi * (static_cast<double>(a) + 0.5) / n);
      transform[a] = chebyshev_polynomials(node[a], count);
      for (std::size_t k = 0; k < count; ++k) transform[a][k] *= (k == 0 ? 1 : 2) / n;
    }
  }

  [[nodiscard]] bool is_last(std::size_t degree) const { return count > 1 && degree + 1 == count; }
  [[nodiscard]] double lebesgue() const { return 1 + 2 / pi * std::log(static_cast<double>(count)); }

  std::size_t count;
  Polynomials node{};
  std::array<Polynomials, node_counts.back()> transform{};  // From a node's value to the terms.
};

// The series in x at each pair of nodes, with v's running faster.
std::vector<ChebyshevSeries> series_at(const PiecewiseFamily::Function& function, double from, double to,
                                       const ParameterNodes& us, const ParameterNodes& vs) {
  constexpr std::size_t points = ChebyshevSeries::points;
  const ChebyshevSeries::Row xs = ChebyshevSeries::nodes(from, to);
  std::vector<Estimate> found(us.count * vs.count * points);
  for_each_block_of(found.size(), [&](std::size_t first, std::size_t count) {
    Numbers x, u, v;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t pair = (first + i) / points;
      x[i] = xs[(first + i) % points];
      u[i] = us.node[pair / vs.count];
      v[i] = vs.node[pair % vs.count];
    }
    function(x.data(), u.data(), v.data(), count, &found[first]);
  });
  std::vector<ChebyshevSeries> series;
  for (std::size_t first = 0; first < found.size(); first += points)
    series.push_back(ChebyshevSeries::through(&found[first]));
  return series;
}

}  // namespace

void PiecewiseFamily::extend(const Function& function, double to, double tolerance) {
  const auto hardest = [&](const double* x, std::size_t count, Estimate* out) {
    Numbers ones;
    std::fill_n(ones.begin(), count, 1.0);
    function(x, ones.data(), ones.data(), count, out);
  };
  hardest_.extend(hardest, to, tolerance);
  const auto& pieces = hardest_.pieces_;
  for (std::size_t i = expansions_.size(); (u_varies_ || v_varies_) && i < pieces.size(); ++i) {
    Expansion& expansion = expansions_.emplace_back();
    while (!expand(function, i == 0 ? 0 : pieces[i - 1].to, pieces[i].to, tolerance, expansion) &&
           level_ + 1 < node_counts.size()) {
      ++level_;
    }
  }
}

// Returns whether the present number of nodes is enough.
bool PiecewiseFamily::expand(const Function& function, double from, double to, double tolerance, Expansion& out) const {
  const ParameterNodes us(u_varies_ ? node_counts[level_] : 1), vs(v_varies_ ? node_counts[level_] : 1);
  const std::vector<ChebyshevSeries> found = series_at(function, from, to, us, vs);
  double noise = 0, tail = 0, dropped = 0;
  for (const ChebyshevSeries& series : found) noise = std::max(noise, series.error());
  out.terms.clear();
  for (std::size_t i = 0; i < us.count; ++i) {
    for (std::size_t j = 0; j < vs.count; ++j) {
      ChebyshevSeries term;
      for (std::size_t pair = 0; pair < found.size(); ++pair) {
        const double weight = us.transform[pair / vs.count][i] * vs.transform[pair % vs.count][j];
        for (std::size_t k = 0; k < term.terms.size(); ++k) term.terms[k] += weight * found[pair].terms[k];
      }
      const double size = term.bound_from(0);
      if (us.is_last(i) || vs.is_last(j)) tail += size;
      if (size < tolerance / static_cast<double>(found.size())) {
        dropped += size;
      } else {
        out.terms.push_back({i, j, term.powers()});
      }
    }
  }
  out.error = tail + dropped + us.lebesgue() * vs.lebesgue() * noise;
  return !(tail > std::max(tolerance, noise));
}

void PiecewiseFamily::member(double u, double v, double factor, Piecewise& out) const {
  const Polynomials us = chebyshev_polynomials(u, node_counts[level_]),
                    vs = chebyshev_polynomials(v, node_counts[level_]);
  out.pieces_ = hardest_.pieces_;
  for (std::size_t i = 0; i < expansions_.size(); ++i) {
    ChebyshevSeries::Row power{};
    for (const Term& term : expansions_[i].terms) {
      const double weight = factor * us[term.u_degree] * vs[term.v_degree];
      for (std::size_t k = 0; k < power.size(); ++k) power[k] += weight * term.power[k];
    }
    out.pieces_[i].power = power;
    out.pieces_[i].error = factor * expansions_[i].error;
  }
}

}  // namespace fracmort
