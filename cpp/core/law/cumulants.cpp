#include "core/law/cumulants.hpp"

namespace fracmort {
namespace {

// A slope's integrand does not vanish at the end that the short levels leave out, and its error is seldom estimated.
int first_level(const Exposure& exposure, const Cumulants::Request& request, Element leader) {
  if (request.tolerance.step > 0 || request.tolerance[0] == infinity) return 1;
  if (request.tolerance[0] < rounding || request.slope == Slope::checked) return TanhSinhRule::short_levels;
  return request.second == nullptr && request.slope < Slope::exact && exposure.is_gentle(leader) ? 0 : 1;
}

}  // namespace

void Cumulants::add(const Exposure& exposure, const Request& request, const Selection& elements, LogTerms& sum) {
  const Exposure* second = request.second;
  const bool estimated = request.tolerance.step > 0 || request.tolerance[0] < infinity;
  const auto refine = [&](Selection& group) {
    const Element leader = group.front();
    simd::Cumulants work{request.kind,  request.jumps,  request.other_law, {},       {},
                         request.slope, request.weight, request.tolerance, estimated};
    for (int level = first_level(exposure, request, leader); !group.empty(); ++level) {
      work.responses = responses_.at(exposure, leader, level);
      if (second != nullptr) work.second = second_.at(*second, leader, level);
      work.responses.after = std::max(work.responses.after, work.second.after);
      if (level + 1 == TanhSinhRule::smooth_levels) work.tolerance = same_for_all(infinity);
      group.keep_listed([&](Elements some, Element* missed) {
        return simd::kernels().add_cumulants(work, some, scratch_for(work.responses), sum, missed);
      });
    }
  };
  const auto narrow = [&](Selection& group) {
    exposure.keep_together(group);
    if (second != nullptr) second->keep_together(group);
  };
  Selection exposed = elements;
  exposure.keep_exposed(exposed);
  if (second != nullptr) second->keep_exposed(exposed);
  exposed.for_each_group(narrow, refine);
}

}  // namespace fracmort
