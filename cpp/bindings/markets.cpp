// A book's totals under many markets.
#include <pybind11/stl.h>

#include <memory>
#include <tuple>

#include "bindings/held_book.hpp"
#include "core/books/markets/revaluation.hpp"

namespace fracmort::bindings {
namespace {

// A discount curve, the indices' curves and their volatility.
using GivenMarket = std::tuple<const Curves*, std::vector<const Curves*>, double>;

std::unique_ptr<BookRevaluation> make_revaluation(const std::shared_ptr<RiskCorrections>& mortality,
                                                  const std::vector<GivenMarket>& given, int fineness) {
  std::vector<MarketCurves> markets;
  markets.reserve(given.size());
  for (const auto& [curve, indices, volatility] : given) {
    if (indices.size() != std::get<1>(given[0]).size()) refuse("the markets must have the same indices");
    markets.push_back({only_curve(*curve), inflation_of(indices, volatility)});
  }
  return std::make_unique<BookRevaluation>(mortality, std::move(markets), fineness);
}

void pool_rows(BookRevaluation& revaluation, const HeldBook& book, const GroupNumbers& groups, int threads) {
  require_one_each(groups, book);
  interruptibly([&] { revaluation.add(book, groups.data(), {threads, {}}); });
}

// Returns the values, the errors and the approximations' errors, each by market and group.
Array market_totals(BookRevaluation& revaluation, std::size_t groups, int threads) {
  const auto totals = interruptibly([&] { return revaluation.totals(groups, {threads, {}}); });
  const std::size_t size = totals.size() * totals[0].size();
  Array figures(Shape{3, static_cast<py::ssize_t>(totals.size()), static_cast<py::ssize_t>(totals[0].size())});
  double* out = figures.mutable_data();
  for (const auto& of_market : totals) {
    for (const BookRevaluation::Total& total : of_market) {
      std::tie(out[0], out[size], out[2 * size]) = std::tie(total.value, total.error, total.approximation);
      ++out;
    }
  }
  return figures;
}

}  // namespace

void bind_markets(py::module_& module) {
  py::class_<BookRevaluation>(module, "BookRevaluation")
      .def(py::init(&make_revaluation))
      .def_property_readonly("is_affordable", &BookRevaluation::is_affordable)
      .def("add", &pool_rows)
      .def("totals", &market_totals);
}

}  // namespace fracmort::bindings
