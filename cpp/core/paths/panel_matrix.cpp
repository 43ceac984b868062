#include "core/paths/panel_matrix.hpp"

#include <algorithm>

#include "core/base/error.hpp"

namespace fracmort {

PanelMatrix::PanelMatrix(const std::vector<std::size_t>& lengths) {
  for (std::size_t row = 0; row < lengths.size(); row += simd::padding) {
    starts_.push_back(starts_.back() + simd::padding * lengths[std::min(row + simd::padding, lengths.size()) - 1]);
  }
  if (starts_.back() > most_entries) {
    refuse(lengths.size(), " dates on ", lengths.back(), " time steps need ", starts_.back(), " weights, and at most ",
           most_entries, " are supported; use fewer steps or fewer dates");
  }
  entries_.resize(starts_.back());
}

void PanelMatrix::apply(const PathBlock& in, PathBlock& out) const {
  for (std::size_t panel = 0; panel + 1 < starts_.size(); ++panel) {
    const std::size_t length = (starts_[panel + 1] - starts_[panel]) / simd::padding;
    simd::kernels().products({in[0], in.stride(), PathBlock::paths, length},
                             {entries_.data() + starts_[panel], simd::padding, length, simd::padding},
                             {out[0] + panel * simd::padding, out.stride()});
  }
}

}  // namespace fracmort
