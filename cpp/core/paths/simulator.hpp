// Paths of the model at a list of dates, counted from its start:
//
//     log S(t) = centre(t) - C(t) - loading G(t),      mu(t) = -centre'(t) + x(t) + loading G'(t),
//
// where G sums the cell averages of g against the centred increments of X. x is the Brownian part of the intensity, and
// C its integral plus the passing shocks. That pair is Gaussian and Markov, and is drawn exactly from date to date. So
// there is no time stepping: the only error is that a jump acts as if it were spread over its cell.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/paths/convolution.hpp"

namespace fracmort {

// Threads may share it, each with its own `Block`.
class Simulator {
 public:
  struct Wanted {
    bool fractional, intensity, survival;
  };

  // The first two have a column for each cell, and the others one for each date.
  struct Block {
    PathBlock increments, centred, fractional, intensity, log_survival;
  };

  // The dates increase. With a rank, 0 for none, they must be the mesh's own, from 0.
  Simulator(const Model& model, const Mesh& mesh, const std::vector<double>& dates, Wanted wanted, std::size_t rank,
            const Execution& execution);

  [[nodiscard]] Block block() const;

  // Fill what was wanted, for the paths numbered from `first`. Past a closed table the intensity is infinite.
  void run(std::uint64_t seed, std::uint64_t first, Block& block) const;

 private:
  struct Date {
    double log_survival, intensity;  // With no noise.
    double growth, carried;          // What x at the previous date adds to x and to C.
    double spread, shared, own;      // The Cholesky factor of the new noise in x and C.
    double scale;                    // e^(b t)
  };

  void add_mortality(Random& random, const double* kernel, double* intensity, double* response) const;

  Dynamics dynamics_;
  Mesh mesh_;
  Wanted wanted_;
  std::size_t count_;
  std::vector<Date> dates_;
  std::unique_ptr<Convolution> convolution_;
};

// Where `simulate` writes: a row for each path, of the mesh's cells for the first and of its dates from 0 for the
// others. Those that are null are not computed.
struct PathArrays {
  double *increments = nullptr, *driver = nullptr, *fractional = nullptr, *intensity = nullptr, *survival = nullptr;
};

struct PathRange {
  std::uint64_t seed = 0, first = 0;
  std::size_t count = 0;
};

// Returns the first date at which expected survival rises, or infinity.
double simulate(const Model& model, const Mesh& mesh, std::size_t rank, const PathRange& paths, const PathArrays& out,
                const Execution& execution);

}  // namespace fracmort
