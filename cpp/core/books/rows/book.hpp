// A book: a row per contract, each on a life of some sex and age, and perhaps on a dependant too.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace fracmort {

// Checked columns that belong to the caller, with every default filled in.
class Book {
 public:
  struct Numbers {
    const double* data;
    std::size_t size;
  };

  struct Column {
    const double* data;
    std::size_t stride;  // 0 repeats one number.

    double operator[](std::size_t row) const { return data[row * stride]; }
  };

  // A list in each row: `length` numbers of `pool`, from the index `first`.
  struct Lists {
    Column first, length;
    const double* pool;

    [[nodiscard]] std::vector<double> operator[](std::size_t row) const;
  };

  // One number stands for a whole column. Refuses a column that is missing, and one that is not named below, since it
  // would be ignored.
  Book(std::size_t rows, std::map<std::string, Numbers> columns);

  [[nodiscard]] std::size_t rows() const { return rows_; }

  // The rows in another order. Its columns are held in `store`.
  [[nodiscard]] Book reordered(const std::vector<std::uint32_t>& order, std::unique_ptr<double[]>& store) const;

 private:
  Numbers take(const std::string& name);
  Column column(const std::string& name);
  Lists lists(const std::string& name);

  std::size_t rows_;
  std::map<std::string, Numbers> columns_, unread_;

 public:
  Column product = column("product");  // An index in `products()`, or past its end for a row that is left out.
  Column sex = column("sex");
  Column age = column("age");
  Column rating = column("rating");
  Column amount = column("amount");  // Or the notional.
  Column count = column("count");
  Column term = column("term");
  Column frequency = column("frequency");
  Column timing = column("timing");  // 1 for in advance.
  Column deferral = column("deferral");
  Column guarantee = column("guarantee");
  Column escalation = column("escalation");
  Column escalation_link = column("escalation_link");  // An `Increases::Link`.
  Column escalation_floor = column("escalation_floor");
  Column escalation_cap = column("escalation_cap");
  Column revaluation = column("revaluation");
  Column revaluation_link = column("revaluation_link");  // 1 for the index.
  Column dependant_sex = column("dependant_sex");
  Column dependant_age = column("dependant_age");
  Column dependant_share = column("dependant_share");
  Column dependant_rating = column("dependant_rating");
  Column dependant_probability = column("dependant_probability");
  Column dependant_start = column("dependant_start");  // 1 for from a death in deferment.
  Column maturity = column("maturity");
  Column settlement = column("settlement");
  Column strike = column("strike");
  Column lower = column("lower");
  Column upper = column("upper");
  Lists times = lists("times");
  Lists fixed = lists("fixed");
};

}  // namespace fracmort
