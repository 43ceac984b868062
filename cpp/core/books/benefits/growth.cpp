#include "core/books/benefits/growth.hpp"

#include <algorithm>

#include "core/numerics/aligned.hpp"

namespace fracmort {

Rises linked_rises(Link link, const Curve& index, double floor, double cap, double start, double years) {
  const bool catches_up = link == Link::catch_up;
  std::vector<double> sizes(padded(static_cast<std::size_t>(years) + 3));
  double before = index.log_discount(start);
  for (std::size_t year = 1; year < sizes.size(); ++year) {
    const double now = index.log_discount(start + static_cast<int>(year));
    sizes[year] = before - now;
    before = catches_up ? std::min(before, now) : now;
  }
  simd::kernels().exponentials(sizes.data(), sizes.size());
  const double least = 1 + floor, most = 1 + cap, never_below = catches_up ? 1 : -infinity;
  double size = 1;
  for (std::size_t year = 1; year < sizes.size(); ++year)
    sizes[year] = size *= std::max(std::min(std::max(sizes[year], least), most), never_below);
  return Rises(std::move(sizes));
}

}  // namespace fracmort
