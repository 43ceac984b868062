// Books: their columns and their values.
#include <pybind11/stl.h>

#include <cstdint>
#include <map>

#include "bindings/held_book.hpp"
#include "core/books/derivatives.hpp"

namespace fracmort::bindings {
namespace {

using Refusals = std::map<std::size_t, std::string>;

// Call `task(a book, a row of it, that row's place in this book, a workspace)` for each row,
// and return the reasons of the rows that were refused.
template <class Valuer, class Task>
Refusals each_row(const Valuer& valuer, const Book& book, int threads, const Task& task) {
  Refusals refusals;
  std::mutex mutex;
  const Released released;
  const std::vector<std::uint32_t> order = by_cohort(book);
  std::unique_ptr<double[]> store;
  const Book sorted = book.reordered(order, store);
  for_each_index_with(book.rows(), released.interruptible(threads), [&] {
    return [&, work = typename Valuer::Workspace(valuer)](std::size_t place) mutable {
      const std::size_t row = order[place];
      try {
        task(sorted, place, row, work);
      } catch (const InputError& error) {
        const std::scoped_lock lock(mutex);
        refusals.emplace(row, error.what());
      }
    };
  });
  return refusals;
}

// Returns values, errors, which are doubtful, which rest on rising survival, which on an extended curve, and
// refusals. Rows not valued are 0.
py::tuple row_values(const BookValuer& valuer, const HeldBook& book, int threads) {
  const Shape shape{static_cast<py::ssize_t>(book.rows())};
  auto values = zeros<double>(shape), errors = zeros<double>(shape);
  auto doubts = zeros<bool>(shape), rises = zeros<bool>(shape), extensions = zeros<bool>(shape);
  double *value = values.mutable_data(), *error = errors.mutable_data();
  bool *doubtful = doubts.mutable_data(), *rising = rises.mutable_data(), *extended = extensions.mutable_data();
  const Refusals refusals = each_row(
      valuer, book, threads, [&](const Book& sorted, std::size_t place, std::size_t row, BookValuer::Workspace& work) {
        const Valuation result = valuer.value(sorted, place, work);
        value[row] = result.value;
        error[row] = result.error;
        if (result.doubtful) doubtful[row] = true;
        if (result.rising < infinity) rising[row] = true;
        if (result.extended) extended[row] = true;
      });
  return py::make_tuple(values, errors, doubts, rises, extensions, refusals);
}

// Returns an array of years by rows, and refusals.
py::tuple by_year(const BookValuer& valuer, const HeldBook& book, std::size_t count, int threads) {
  auto table = zeros<double>({static_cast<py::ssize_t>(count), static_cast<py::ssize_t>(book.rows())});
  double* out = table.mutable_data();
  const Refusals refusals = each_row(
      valuer, book, threads, [&](const Book& sorted, std::size_t place, std::size_t row, BookValuer::Workspace& work) {
        std::vector<double> years(count);
        valuer.by_year(sorted, place, work, years);
        for (std::size_t year = 0; year < count; ++year) out[year * book.rows() + row] = years[year];
      });
  return py::make_tuple(table, refusals);
}

// Returns an array of derivatives by rows, and refusals.
py::tuple row_derivatives(const Derivatives& derivatives, const HeldBook& book, int threads) {
  auto table = zeros<double>({static_cast<py::ssize_t>(derivatives.size()), static_cast<py::ssize_t>(book.rows())});
  double* out = table.mutable_data();
  const Refusals refusals =
      each_row(derivatives, book, threads,
               [&](const Book& sorted, std::size_t place, std::size_t row, Derivatives::Workspace& work) {
                 derivatives.write(sorted, place, work, out + row, book.rows());
               });
  return py::make_tuple(table, refusals);
}

using HeldValuer = std::shared_ptr<BookValuer>;

std::unique_ptr<Derivatives> make_derivatives(const HeldValuer& base,
                                              const std::vector<std::vector<std::pair<double, HeldValuer>>>& sums) {
  std::vector<Derivatives::Terms> all;
  for (const auto& sum : sums) {
    Derivatives::Terms& terms = all.emplace_back();
    for (const auto& [weight, valuer] : sum) terms.push_back({weight, valuer});
  }
  return std::make_unique<Derivatives>(base, all);
}

// The arrays are by sex and age, and `q` then by year. The correlation is between sexes and between ages.
std::shared_ptr<Adjustments> make_mortality(const Models& driver, const Array& ages, const Array& a, const Array& sigma,
                                            const Array& passing, const Array& q,
                                            const std::pair<double, double>& correlation,
                                            const std::shared_ptr<Adjustments>& alike) {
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
  return std::make_shared<Adjustments>(
      Cohorts(std::move(models), to_vector(ages), {correlation.first, correlation.second}), alike);
}

HeldValuer make_valuer(const std::shared_ptr<Adjustments>& mortality, const Curves& curve, const Curves* inflation) {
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
  py::class_<Adjustments, std::shared_ptr<Adjustments>>(module, "Mortality").def(py::init(&make_mortality));
  py::class_<BookValuer, HeldValuer>(module, "BookValuer")
      .def(py::init(&make_valuer))
      .def_property_readonly("horizon", [](const BookValuer& self) { return self.cohorts().horizon(); })
      .def("values", &row_values)
      .def("by_year", &by_year);
  py::class_<Derivatives>(module, "Derivatives").def(py::init(&make_derivatives)).def("values", &row_derivatives);
}

}  // namespace fracmort::bindings
