// The kernel on the nodes of a rule. It is self-similar, so over a whole life (0, T) one table of power series serves
// every a, elasticity and T within a range of a T.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "core/model/kernel.hpp"
#include "core/numerics/tanh_sinh.hpp"

namespace fracmort {

class ResponseTable {
 public:
  // The series' bits depend on their range, so an element's is fixed by its own a T and not by what is at hand.
  static constexpr int no_series = -1;
  static int range_of(double growth) { return growth <= first_limit ? 0 : later_range(growth); }
  static std::pair<double, double> growths(int range);  // The least and the greatest in it.

  struct Key {
    double hurst;
    int level, range;
    bool elastic;  // Whether it must serve shocks that grow.
  };

  // Each thread remembers its recent tables.
  static const std::shared_ptr<const ResponseTable>& of(const Key& key);

  explicit ResponseTable(const Key& key);

  [[nodiscard]] const Kernel& kernel() const { return kernel_; }
  [[nodiscard]] const TanhSinhRule& rule() const { return rule_; }

  // Set the fields of `responses` that the table supplies.
  void supply(simd::Responses& responses) const;

 private:
  static constexpr double first_limit = 4;  // Forty years of human ageing. Each further range doubles it.
  static int later_range(double growth);

  struct Series {
    void append(const double* group, std::size_t count);

    Aligned rows;
    std::vector<std::size_t> starts;
  };

  Key key_;
  Kernel kernel_;
  TanhSinhRule rule_;
  std::vector<double> first_;
  Series aged_, weighted_;
};

}  // namespace fracmort
