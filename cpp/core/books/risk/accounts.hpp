// Where a row's losses are counted.
#pragma once

#include <algorithm>
#include <cstddef>

#include "core/books/benefits/benefit.hpp"

namespace fracmort {

// Each group of rows has an account for each side.
struct Account {
  static Account of(std::size_t group, Side side) { return {2 * group + (side == Side::held ? 1 : 0)}; }

  [[nodiscard]] std::size_t group() const { return number / 2; }
  [[nodiscard]] bool is_held() const { return number % 2 == 1; }

  // The loss when its value rises by 1.
  [[nodiscard]] double sign() const { return is_held() ? -1 : 1; }

  std::size_t number;
};

// The rows of losses that are wanted, and the one that each account adds to.
struct Outputs {
  // What becomes of what is held. If it is kept apart, its output follows that of what is owed.
  enum class Held { left_out, netted, apart };

  [[nodiscard]] std::size_t size() const { return std::max<std::size_t>(groups, 1) * sides(); }
  [[nodiscard]] bool has(Account account) const { return held != Held::left_out || !account.is_held(); }
  std::size_t operator[](Account account) const {
    return (groups > 0 ? account.group() : 0) * sides() + (held == Held::apart && account.is_held() ? 1 : 0);
  }

  Held held;
  std::size_t groups = 0;  // Their number, if each has outputs of its own.

 private:
  [[nodiscard]] std::size_t sides() const { return held == Held::apart ? 2 : 1; }
};

}  // namespace fracmort
