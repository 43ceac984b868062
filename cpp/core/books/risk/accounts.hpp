// Where a row's losses are counted.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace fracmort {

// Each group of rows has two, numbered 2 group and 2 group + 1. The first has what is owed: the annuities with a
// positive amount. The second has every other row, which is a hedge that is held.
struct Account {
  static Account of(std::size_t group, bool is_held) { return {2 * group + (is_held ? 1 : 0)}; }

  [[nodiscard]] bool is_held() const { return number % 2 == 1; }

  // The loss when its value rises by 1.
  [[nodiscard]] double sign() const { return is_held() ? -1 : 1; }

  std::size_t number;
};

// The output that each account's losses are added to. One that is below 0, or past the end, leaves the account out.
struct Outputs {
  [[nodiscard]] std::size_t size() const {
    return places.empty() ? 0
                          : static_cast<std::size_t>(std::max(*std::max_element(places.begin(), places.end()) + 1, 0));
  }
  [[nodiscard]] bool has(Account account) const {
    return account.number < places.size() && places[account.number] >= 0;
  }
  std::size_t operator[](Account account) const { return static_cast<std::size_t>(places[account.number]); }

  std::vector<int> places;
};

}  // namespace fracmort
