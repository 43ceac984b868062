// The sums of K(t, v), dg/dt and g(t, v) against a path's centred increments, at a list of dates.
#pragma once

#include <memory>
#include <vector>

#include "core/base/parallel.hpp"
#include "core/paths/mesh.hpp"
#include "core/paths/panel_matrix.hpp"

namespace fracmort {

// Threads may share it.
class Convolution {
 public:
  struct Wanted {
    bool kernel, intensity, response;
  };

  // Whether dg/dt needs a sum of its own. At an elasticity of 0 or 1 it is e^(b t) K + (a - b) g.
  static bool sums_intensity(const Rates& rates) { return rates.b > 0 && rates.relative() > 0; }

  // Through the whole kernel, in time dates x cells a path. The dates increase, and need not lie on the mesh.
  static std::unique_ptr<Convolution> full(const Model& model, const Mesh& mesh, const std::vector<double>& dates,
                                           Wanted wanted, const Execution& execution);

  // Through the lifted states, in time rank x cells a path. The dates are the mesh's own, from 0.
  static std::unique_ptr<Convolution> lifted(const Model& model, const Mesh& mesh, std::size_t rank);

  virtual ~Convolution() = default;
  virtual void apply(const PathBlock& centred, PathBlock& kernel, PathBlock& intensity, PathBlock& response) const = 0;
};

}  // namespace fracmort
