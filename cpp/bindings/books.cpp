// The values of a book's rows.
#include <pybind11/stl.h>

#include <deque>
#include <optional>

#include "bindings/held_book.hpp"
#include "core/books/value/payment_list.hpp"
#include "core/books/value/sensitivities.hpp"
#include "core/books/value/time_value.hpp"
#include "core/pricing/extension.hpp"

namespace fracmort::bindings {
namespace {

// Calls task(a row, a workspace, where to write its `count` results) for each row, which returns the row's valuation.
// Returns an array of results by rows, in which those that are not written are 0, and the findings. A row that is
// refused has a fault.
template <class Valuer, class Task>
py::tuple each_row(const Valuer& valuer, const Book& book, std::size_t count, int threads, const Task& task) {
  constexpr std::size_t ahead = 4;  // Rows are valued by cohort, so each is fetched while earlier ones are valued.
  Array table(Shape{static_cast<py::ssize_t>(count), static_cast<py::ssize_t>(book.rows())});
  double* const out = table.mutable_data();
  std::deque<std::string> refusals;
  std::deque<Findings> by_thread;
  {
    std::mutex mutex;
    const Released released;
    const std::vector<std::uint32_t>& order = book.by_cohort();
    // Writing each row's results straight to their own place would miss the cache and stall the next row.
    std::vector<double> results(count * book.rows());
    for_each_index_with(book.rows(), released.interruptible(threads), [&] {
      const std::scoped_lock lock(mutex);
      return [&, work = typename Valuer::Workspace(valuer), row = book.usual(),
              &own = by_thread.emplace_back()](std::size_t place) mutable {
        if (place + ahead < order.size()) book.prefetch(order[place + ahead]);
        try {
          book.load(order[place], row);
          task(row, work, results.data() + place * count).report(order[place], own);
        } catch (const InputError& error) {
          std::fill_n(results.data() + place * count, count, 0.0);
          const std::scoped_lock refusing(mutex);
          own.push_back({order[place], Severity::fault, "", refusals.emplace_back(error.what()).c_str()});
        }
      };
    });
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t place = 0; place < book.rows(); ++place)
        out[k * book.rows() + order[place]] = results[place * count + k];
    }
  }
  Findings findings;
  for (const Findings& own : by_thread) findings.insert(findings.end(), own.begin(), own.end());
  return py::make_tuple(table, to_python(std::move(findings)));
}

RowValuation written(const RowValuation& result, double* out) {
  out[0] = result.value;
  out[1] = result.error;
  return result;
}

py::tuple row_values(const BookValuer& valuer, const HeldBook& book, int threads) {
  return each_row(valuer, book, 2, threads,
                  [&](const Row& row, auto& work, double* out) { return written(valuer.value(row, work), out); });
}

// For tests: each row's value, its error and a bit for each route that it took.
py::tuple by_route(const BookValuer& valuer, const HeldBook& book, std::optional<int> forced) {
  return each_row(valuer, book, 3, 1, [&](const Row& row, auto& work, double* out) {
    if (forced) work.forced = static_cast<Route>(*forced);
    const RowValuation result = written(valuer.value(row, work), out);
    out[2] = work.taken;
    return result;
  });
}

py::tuple by_year(const BookValuer& valuer, const HeldBook& book, std::size_t years, int threads) {
  return each_row(valuer, book, years, threads, [&](const Row& row, auto& work, double* out) {
    valuer.by_year(row, work, years, out);
    return RowValuation();
  });
}

// The derivatives follow the value and its error.
py::tuple row_sensitivities(const Sensitivities& sensitivities, const HeldBook& book, int threads) {
  return each_row(sensitivities, book, 2 + sensitivities.size(), threads, [&](const Row& row, auto& work, double* out) {
    return written(sensitivities.add(row, work, out + 2), out);
  });
}

// Check one row, and value it unless it is known to be bad. Returns its value, its error and the findings.
py::tuple quote(const BookValuer& valuer, const RowChecker& checker, const py::dict& given,
                const std::vector<double>& pool, bool is_bad) {
  std::vector<double> cells(given.size());
  std::vector<RowChecker::GivenColumn> columns;
  columns.reserve(cells.size());
  for (const auto [name, cell] : given)
    columns.push_back({rule_number(checker, name), &(cells[columns.size()] = cell.cast<double>())});
  Findings findings;
  RowValuation result;
  {
    const Released released;
    const Book book = checker.check(1, columns, pool.data(), findings);
    BookValuer::Workspace work(valuer);
    if (!is_bad) result = valuer.value(book[0], work);
    result.report(0, findings);
  }
  return py::make_tuple(result.value, result.error, to_python(std::move(findings)));
}

py::list payments_of(const BookValuer& valuer, const HeldBook& book, std::size_t row) {
  if (row >= book.rows()) refuse("a book has no row ", row);
  std::vector<ListedPayment> payments;
  interruptibly([&] { payments = list_payments(valuer, book[row]); });
  py::list listed;
  for (const auto& [leg, payee, time, amount, probability, discount] : payments)
    listed.append(py::make_tuple(leg, payee, time, amount, probability, discount));
  return listed;
}

std::unique_ptr<Sensitivities> make_sensitivities(
    const BookValuer& base, const std::vector<std::vector<std::pair<double, const BookValuer*>>>& sums) {
  std::vector<Sensitivities::Bumps> all;
  for (const auto& sum : sums) {
    Sensitivities::Bumps& bumps = all.emplace_back();
    for (const auto& [weight, valuer] : sum) bumps.push_back({weight, *valuer});
  }
  return std::make_unique<Sensitivities>(base, all);
}

// The arrays are by table, sex and age, and `q` then by year. The correlation is between sexes and between ages.
std::shared_ptr<RiskCorrections> make_mortality(const Models& driver, const Array& ages, const Array& a,
                                                const Array& sigma, const Array& passing, const Array& q,
                                                const std::pair<double, double>& correlation,
                                                const std::shared_ptr<RiskCorrections>& alike) {
  if (!driver.columns.empty() || q.ndim() != 4 || q.shape(0) * q.shape(1) * q.shape(2) != a.size() ||
      sigma.size() != a.size() || passing.size() != a.size()) {
    refuse("a book needs one driver, and one model for each cohort");
  }
  std::vector<Model> models;
  for (py::ssize_t i = 0, years = q.shape(3); i < a.size(); ++i) {
    Model& model = models.emplace_back(driver.prototype);
    model.a = a.data()[i];
    model.sigma = sigma.data()[i];
    model.passing = passing.data()[i];
    model.anchor = std::make_shared<const Anchor>(Anchor::of({q.data() + i * years, q.data() + (i + 1) * years}));
    model.mu0 = model.anchor->force(0);
  }
  return std::make_shared<RiskCorrections>(
      Cohorts(std::move(models), to_vector(ages), {correlation.first, correlation.second},
              static_cast<std::size_t>(q.shape(0))),
      alike);
}

BookValuer with_inflation(const BookValuer& valuer, const std::vector<const Curves*>& indices, double volatility) {
  return valuer.with_inflation(inflation_of(indices, volatility));
}

// Returns the pensions' value, and the change in it.
py::tuple time_value(const BookValuer& valuer, const HeldBook& book, double volatility) {
  const auto [value, change] = interruptibly([&] { return estimate_time_value(valuer, book, volatility); });
  return py::make_tuple(value, change);
}

template <class Owner>
std::size_t metered_bytes(const Owner& owner) {
  return owner.meter().bytes();
}

}  // namespace

void bind_books(py::module_& module) {
  module.attr("LEAST_AGE_CORRELATION") = Correlation::least_between_ages;
  module.attr("EXTENSION_WARNING") = extension_warning;
  module.def("bytes_ever_fitted", &Meter::ever);
  py::class_<RiskCorrections, std::shared_ptr<RiskCorrections>>(module, "RiskCorrections")
      .def(py::init(&make_mortality))
      .def_property_readonly("bytes", &metered_bytes<RiskCorrections>);
  py::class_<BookValuer>(module, "BookValuer")
      .def(py::init([](const std::shared_ptr<RiskCorrections>& mortality, const Curves& curve) {
        return BookValuer(mortality, only_curve(curve));
      }))
      .def("with_inflation", &with_inflation)
      .def("time_value", &time_value)
      .def_property_readonly("horizon", [](const BookValuer& self) { return self.cohorts().horizon(); })
      .def_property_readonly("bytes", &metered_bytes<BookValuer>)
      .def("values", &row_values)
      .def("by_route", &by_route)
      .def("by_year", &by_year)
      .def("quote", &quote)
      .def("payments", &payments_of);
  py::class_<Sensitivities>(module, "Sensitivities")
      .def(py::init(&make_sensitivities))
      .def_property_readonly("bytes", &metered_bytes<Sensitivities>)
      .def("values", &row_sensitivities);
}

}  // namespace fracmort::bindings
