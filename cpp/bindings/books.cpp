// Books: their columns and their values.
#include <pybind11/stl.h>

#include <cstdint>
#include <map>

#include "bindings/held_book.hpp"
#include "core/books/value/sensitivities.hpp"

namespace fracmort::bindings {
namespace {

using Refusals = std::map<std::size_t, std::string>;

// Call `task(a book, a row of it, a workspace, where to write so many results)` for each row. Returns an array of
// results by rows, in which those that are not written are 0, and the reasons of the rows that were refused.
//
// Rows are valued by cohort. Writing each straight to its own place would miss the cache and stall the next.
template <class Valuer, class Task>
std::pair<Array, Refusals> each_row(const Valuer& valuer, const Book& book, std::size_t count, int threads,
                                    const Task& task) {
  Array table(Shape{static_cast<py::ssize_t>(count), static_cast<py::ssize_t>(book.rows())});
  double* const out = table.mutable_data();
  Refusals refusals;
  {
    std::mutex mutex;
    const Released released;
    const std::vector<std::uint32_t> order = by_cohort(book);
    std::unique_ptr<double[]> store;
    const Book sorted = book.reordered(order, store);
    std::vector<double> results(count * book.rows());
    for_each_index_with(book.rows(), released.interruptible(threads), [&] {
      return [&, work = typename Valuer::Workspace(valuer)](std::size_t place) mutable {
        try {
          task(sorted, place, work, results.data() + place * count);
        } catch (const InputError& error) {
          std::fill_n(results.data() + place * count, count, 0.0);
          const std::scoped_lock lock(mutex);
          refusals.emplace(order[place], error.what());
        }
      };
    });
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t place = 0; place < book.rows(); ++place)
        out[k * book.rows() + order[place]] = results[place * count + k];
    }
  }
  return {table, refusals};
}

// The value, its error, and the sum of 1 if it is doubtful, 2 if it rests on rising survival and 4 if on an extended
// curve.
constexpr std::size_t value_results = 3;

void write_valuation(const Valuation& result, double* out) {
  out[0] = result.value;
  out[1] = result.error;
  out[2] = (result.doubtful ? 1 : 0) + (result.rising < infinity ? 2 : 0) + (result.extended ? 4 : 0);
}

auto row_values(const BookValuer& valuer, const HeldBook& book, int threads) {
  return each_row(valuer, book, value_results, threads,
                  [&](const Book& rows, std::size_t row, auto& work, double* out) {
                    write_valuation(valuer.value(rows, row, work), out);
                  });
}

// For tests: each row's value, its error and the number of its route.
auto by_route(const BookValuer& valuer, const HeldBook& book, std::optional<int> forced) {
  return each_row(valuer, book, 3, 1, [&](const Book& rows, std::size_t row, auto& work, double* out) {
    if (forced) work.forced_route = static_cast<Route>(*forced);
    write_valuation(valuer.value(rows, row, work), out);
    out[2] = static_cast<int>(work.route);
  });
}

auto by_year(const BookValuer& valuer, const HeldBook& book, std::size_t years, int threads) {
  return each_row(valuer, book, years, threads, [&](const Book& rows, std::size_t row, auto& work, double* out) {
    valuer.by_year(rows, row, work, years, out);
  });
}

// They follow the results of the value.
auto row_derivatives(const Sensitivities& derivatives, const HeldBook& book, int threads) {
  return each_row(derivatives, book, value_results + derivatives.size(), threads,
                  [&](const Book& rows, std::size_t row, auto& work, double* out) {
                    write_valuation(derivatives.write(rows, row, work, out + value_results), out);
                  });
}

using HeldValuer = std::shared_ptr<BookValuer>;

std::unique_ptr<Sensitivities> make_derivatives(const HeldValuer& base,
                                                const std::vector<std::vector<std::pair<double, HeldValuer>>>& sums) {
  std::vector<Sensitivities::Terms> all;
  for (const auto& sum : sums) {
    Sensitivities::Terms& terms = all.emplace_back();
    for (const auto& [weight, valuer] : sum) terms.push_back({weight, valuer});
  }
  return std::make_unique<Sensitivities>(base, all);
}

// The arrays are by sex and age, and `q` then by year. The correlation is between sexes and between ages.
std::shared_ptr<RiskCorrections> make_mortality(const Models& driver, const Array& ages, const Array& a,
                                                const Array& sigma, const Array& passing, const Array& q,
                                                const std::pair<double, double>& correlation,
                                                const std::shared_ptr<RiskCorrections>& alike) {
  if (!driver.columns.empty() || q.ndim() != 3 || q.shape(0) * q.shape(1) != a.size() || sigma.size() != a.size() ||
      passing.size() != a.size()) {
    refuse("a book needs one driver, and one model for each cohort");
  }
  std::vector<Model> models;
  for (py::ssize_t i = 0, years = q.shape(2); i < a.size(); ++i) {
    Model& model = models.emplace_back(driver.prototype);
    model.a = a.data()[i];
    model.sigma = sigma.data()[i];
    model.passing = passing.data()[i];
    model.anchor = std::make_shared<const Anchor>(Anchor::of({q.data() + i * years, q.data() + (i + 1) * years}));
    model.mu0 = model.anchor->force(0);
  }
  return std::make_shared<RiskCorrections>(
      Cohorts(std::move(models), to_vector(ages), {correlation.first, correlation.second}), alike);
}

HeldValuer make_valuer(const std::shared_ptr<RiskCorrections>& mortality, const Curves& curve,
                       const Curves* inflation) {
  const auto only = [](const Curves& batch) {
    if (!batch.columns.empty()) refuse("a book needs one curve, not a batch of rates");
    return batch.prototype;
  };
  return std::make_shared<BookValuer>(mortality, only(curve),
                                      inflation != nullptr ? std::optional(only(*inflation)) : std::nullopt);
}

}  // namespace

void bind_books(py::module_& module) {
  py::list names;
  for (const Product& product : products()) names.append(product.name);
  module.attr("PRODUCTS") = py::tuple(names);
  module.attr("LONGEST_GUARANTEE") = Pension::longest_guarantee;
  module.attr("RATINGS") = py::make_tuple(Life::least_rating, Life::most_rating);
  module.attr("LEAST_AGE_CORRELATION") = Correlation::least_between_ages;
  py::class_<HeldBook>(module, "Book").def(py::init<std::size_t, HeldBook::Arrays>());
  py::class_<RiskCorrections, std::shared_ptr<RiskCorrections>>(module, "RiskCorrections")
      .def(py::init(&make_mortality));
  py::class_<BookValuer, HeldValuer>(module, "BookValuer")
      .def(py::init(&make_valuer))
      .def_property_readonly("horizon", [](const BookValuer& self) { return self.cohorts().horizon(); })
      .def("values", &row_values)
      .def("by_route", &by_route)
      .def("by_year", &by_year);
  py::class_<Sensitivities>(module, "Sensitivities").def(py::init(&make_derivatives)).def("values", &row_derivatives);
}

}  // namespace fracmort::bindings
