// A row's payments one by one, so that its value can be followed by hand.
#pragma once

#include <vector>

#include "core/books/value/book_valuer.hpp"

namespace fracmort {

// A payment adds  amount x probability x discount  to its row's value.
struct ListedPayment {
  const char *leg, *payee;
  double time, amount, probability, discount;
};

// The payments of each leg in turn. A swap, a bond and an S-forward have a floating leg and a fixed one. Any other
// hedge has one payment, whose amount is the expected one.
std::vector<ListedPayment> list_payments(const BookValuer& valuer, const Row& row);

}  // namespace fracmort
