// The impulse response h(v) of log survival to the subordinator, on the nodes of a rule, and the cumulant sums over
// them.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/model/kernel.hpp"
#include "core/model/model.hpp"
#include "core/numerics/tanh_sinh.hpp"

namespace fracmort {

struct ImpulseResponse {
  std::shared_ptr<const TanhSinhRule> rule;
  double span = 0;             // The length of the interval that the rule covers.
  std::vector<double> values;  // h
  std::vector<double> slope;   // Its derivative by the maturity.

  // Add a multiple of another response on the same nodes.
  void add(double weight, const ImpulseResponse& other);

  [[nodiscard]] simd::Nodes nodes(const Subordinator& law) const {
    simd::Nodes probed = law.nodes(rule->size, values.data(), rule->weight.data());
    probed.cosine = rule->cosine.data();
    probed.sine = rule->sine.data();
    return probed;
  }

  // log E[exp(-integral of h (dX - compensator dv))], where X follows `law`.
  [[nodiscard]] LogTerm cumulant(const Subordinator& law, double compensator) const;
};

// Computes responses. The kernel is self-similar, so over a whole life (0, T) one table of its coefficients on the
// nodes serves every a, elasticity and T. Recent tables are remembered by each thread.
class ResponseTables {
 public:
  const Kernel& kernel(double hurst);

  // The response of log survival to `maturity`, for v between `from` and `to`. Times are on the clock of mu0.
  void fill(const Dynamics& dynamics, double from, double to, double maturity, int level, ImpulseResponse& response);

  struct Table;

 private:
  const Table& table(double hurst, int level, std::size_t terms, bool with_moments);

  std::shared_ptr<const Table> last_;
};

}  // namespace fracmort
