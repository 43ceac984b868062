// Annuities on a status: one life, two lives jointly, or none at all.
//
// The discounted survival curve f is fitted once, between its kinks. An annuity is then the polynomial
//
//     sum over policy years n of (1 + escalation)^n F_n,      F_n = the mean of f over year n's payment dates,
//
// and the F_n depend only on the frequency, the timing and the deferral. Those of deferrals in whole months are kept.
// A kept F_n is the very number that would be computed afresh, so no value depends on what was valued before.
#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <vector>

#include "core/contracts.hpp"
#include "core/piecewise.hpp"

namespace fracmort {

// A value made on first use. Threads that race each make it, and all use the first.
template <class Value>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(); }

  [[nodiscard]] const Value* peek() const { return value_.load(std::memory_order_acquire); }

  template <class Make>
  const Value& get(const Make& make) const {
    const Value* known = peek();
    if (known != nullptr) return *known;
    std::unique_ptr<const Value> made(new Value(make()));
    return value_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
  }

 private:
  mutable std::atomic<const Value*> value_{nullptr};
};

// Threads may share it.
class Status {
 public:
  // `room` counts down the tables of F_n that may still be kept, and must outlive the status.
  Status(Piecewise discounted, double rising, std::atomic<long>& room)
      : discounted_(std::move(discounted)), rising_(rising), room_(room) {}

  [[nodiscard]] const Piecewise& discounted() const { return discounted_; }

  // The first date at which survival rises, or infinity.
  [[nodiscard]] double rising() const { return rising_; }

  // The value, per unit of amount, of the payments numbered from `from` up to but excluding `to`, which may be
  // infinite. For a continuous annuity they are years of payment. The annuity's term and guarantee are not used.
  [[nodiscard]] Estimate annuity(const Annuity& annuity, double from, double to) const;

 private:
  static constexpr std::array<double, 9> kept_frequencies{12, 1, 4, 2, Annuity::continuous, 52, 26, 13, 6};

  [[nodiscard]] Estimate part(std::size_t& piece, const Annuity& annuity, double start, double from, double to) const;
  [[nodiscard]] Estimate whole_years(const Annuity& annuity, int first, int last) const;
  void tabulate(const Annuity& annuity, double offset, int first, int last, std::vector<Estimate>& years) const;

  Piecewise discounted_;
  double rising_;
  std::atomic<long>& room_;
  std::array<Lazy<std::vector<Estimate>>, kept_frequencies.size() * 2 * 12> tables_;
};

}  // namespace fracmort
