// Exact ages from dates of birth.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace fracmort {

// Whole years, and the share of the days between two birthdays, at the start of a day. Dates are in days from 1970, and
// lie after the year 0. A birth that is not known gives NaN.
//
// Years are counted from 1 March, so that a birthday is always the same number of days into one. A birthday on
// 29 February is then on 1 March in other years.
inline double exact_age(double birth, double day) {
  if (!std::isfinite(birth)) return std::numeric_limits<double>::quiet_NaN();
  constexpr std::int64_t before_1970 = 719'468;  // Days from 1 March of the year 0.
  const auto first_of_march = [](std::int64_t year) {
    return 365 * year + year / 4 - year / 100 + year / 400 - before_1970;
  };
  const auto year_of = [&](std::int64_t date) {
    const auto year = static_cast<std::int64_t>(static_cast<double>(date + before_1970 + 2) *
                                                (1 / 365.2425));  // Never too early, nor 2 too late.
    return first_of_march(year) > date ? year - 1 : year;
  };
  const auto born = static_cast<std::int64_t>(birth), today = static_cast<std::int64_t>(day);
  const std::int64_t first_year = year_of(born), into_year = born - first_of_march(first_year),
                     year = year_of(today - into_year);
  const std::int64_t last = first_of_march(year) + into_year, next = first_of_march(year + 1) + into_year;
  return static_cast<double>(year - first_year) + static_cast<double>(today - last) / static_cast<double>(next - last);
}

}  // namespace fracmort
