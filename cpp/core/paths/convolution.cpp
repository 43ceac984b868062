#include "core/paths/convolution.hpp"

#include <array>

#include "core/lift/recursion.hpp"
#include "core/model/cells.hpp"
#include "core/paths/lifted_states.hpp"

namespace fracmort {
namespace {

class FullConvolution final : public Convolution {
 public:
  FullConvolution(const Model& model, const Mesh& mesh, const std::vector<double>& dates, Wanted wanted,
                  const Execution& execution) {
    if (!wanted.kernel && !wanted.intensity && !wanted.response) return;
    std::vector<std::size_t> lengths(dates.size());
    for (std::size_t i = 0; i < dates.size(); ++i) lengths[i] = mesh.cells_before(dates[i]);
    if (wanted.kernel) kernel_ = PanelMatrix(lengths);
    if (wanted.intensity) intensity_ = PanelMatrix(lengths);
    if (wanted.response) response_ = PanelMatrix(lengths);
    const Kernel kernel(model.hurst);
    const auto fill = [&](std::size_t i) {
      average_over_cells(kernel, wanted.intensity || wanted.response ? model.rates() : Rates{}, mesh.edges().data(),
                         lengths[i], model.start + dates[i], [&](std::size_t j, const PointResponse& mean) {
                           if (wanted.kernel) kernel_(i, j) = mean.kernel;
                           if (wanted.intensity) intensity_(i, j) = mean.intensity;
                           if (wanted.response) response_(i, j) = mean.response;
                         });
    };
    for_each_index(dates.size(), execution, fill);
  }

  void apply(const PathBlock& centred, PathBlock& kernel, PathBlock& intensity, PathBlock& response) const override {
    kernel_.apply(centred, kernel);
    intensity_.apply(centred, intensity);
    response_.apply(centred, response);
  }

 private:
  PanelMatrix kernel_, intensity_, response_;
};

// The intensity is e^(b t) K plus a part that ageing has carried from earlier dates. Over a step, the sum against that
// part grows by e^(a dt), and adds A(dt) times itself to the sum against g. What else either gains comes from the
// kernel within the step, and is read from the states. At an elasticity of 0 or 1 the carried part is (a - b) g.
class LiftedConvolution final : public Convolution {
 public:
  LiftedConvolution(const Model& model, const Mesh& mesh, std::size_t rank)
      : LiftedConvolution(model, mesh, LiftedStates(model, mesh, rank, mesh.steps())) {}

  void apply(const PathBlock& centred, PathBlock& kernel, PathBlock& intensity, PathBlock& response) const override {
    PathBlock levels(cells_), gains(cells_), carried_gains(apart_ ? cells_ : 0);
    std::vector<simd::Rows> outputs{{levels[0], levels.stride()}, {gains[0], gains.stride()}};
    if (apart_) outputs.push_back({carried_gains[0], carried_gains.stride()});
    std::vector<double> states(PathBlock::paths * rank_);
    recursion_.run({centred[0], centred.stride(), PathBlock::paths, cells_}, states.data(), outputs);
    const double growth = step_.growth(), cumulative = step_.cumulative(),
                 kept = apart_ ? 1 : 1 + relative_ * cumulative;
    for (std::size_t p = 0; p < PathBlock::paths; ++p) {
      double carried = intensity[p][0] = 0, sum = kernel[p][0] = response[p][0] = 0;
      for (std::size_t j = cuts_; j < cells_; ++j) {
        const std::size_t date = j - cuts_ + 1;
        kernel[p][date] = levels[p][j];
        response[p][date] = sum = kept * sum + (gains[p][j] + cumulative * carried);
        if (!apart_) continue;
        carried = growth * carried + carried_gains[p][j];
        intensity[p][date] = scales_[j] * levels[p][j] + carried;
      }
    }
  }

 private:
  // The states are read in each step's last cell.
  LiftedConvolution(const Model& model, const Mesh& mesh, LiftedStates states)
      : rank_(states.rank()),
        cells_(mesh.cells()),
        cuts_(mesh.cuts()),
        apart_(sums_intensity(model.rates())),
        relative_(model.rates().relative()),
        step_(model.a, mesh.time(1)),
        scales_(cells_),
        recursion_(rank_, cells_, outputs()) {
    for (std::size_t j = 0; j < cells_; ++j) {
      for (std::size_t l = 0; l < rank_; ++l) recursion_.gain(l, j) = states.gains(j)[l];
    }
    const Kernel kernel(model.hurst);
    std::vector<double> response(cells_), carried(cells_), readings(rank_);
    std::array<std::vector<double>, 3> read{response, response, response};  // K, and the two gains.
    for (std::size_t past = cuts_ + 1; past <= cells_; ++past) {
      checkpoint();
      const double time = mesh.edges()[past], scale = scales_[past - 1] = model.rates().shock_scale(time);
      average_over_cells(kernel, model.rates(), mesh.edges().data(), past, time,
                         [&](std::size_t j, const PointResponse& mean) {
                           const double now_carried = mean.intensity - scale * mean.kernel;
                           read[0][j] = mean.kernel;
                           read[1][j] = mean.response - response[j] - step_.cumulative() * carried[j];
                           read[2][j] = now_carried - step_.growth() * carried[j];
                           response[j] = mean.response;
                           carried[j] = now_carried;
                         });
      states.advance_to(past);
      for (std::size_t output = 0; output < outputs(); ++output) {
        states.fit(read[output].data(), readings.data());
        for (std::size_t l = 0; l < rank_; ++l) recursion_.reading(output, l, past - 1) = readings[l];
      }
    }
  }

  [[nodiscard]] std::size_t outputs() const { return apart_ ? 3 : 2; }

  std::size_t rank_, cells_, cuts_;
  bool apart_;  // Whether the carried part has a sum of its own.
  double relative_;
  Gompertz step_;
  std::vector<double> scales_;  // e^(b t) at the end of each cell.
  Recursion recursion_;
};

}  // namespace

std::unique_ptr<Convolution> Convolution::full(const Model& model, const Mesh& mesh, const std::vector<double>& dates,
                                               Wanted wanted, const Execution& execution) {
  return std::make_unique<FullConvolution>(model, mesh, dates, wanted, execution);
}

std::unique_ptr<Convolution> Convolution::lifted(const Model& model, const Mesh& mesh, std::size_t rank) {
  return std::make_unique<LiftedConvolution>(model, mesh, rank);
}

}  // namespace fracmort
