// A book's risk: its scenarios, its members' deaths and its projected shock.
#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include <cstdint>
#include <memory>

#include "bindings/held_book.hpp"
#include "core/books/risk/deaths/deaths.hpp"
#include "core/books/risk/projected_shock.hpp"
#include "core/books/risk/trend/cohort_scenarios.hpp"
#include "core/books/risk/trend/trend_losses.hpp"
#include "core/numerics/random.hpp"

namespace fracmort::bindings {
namespace {

Scenarios scenarios_of(std::uint64_t seed, const LongNumbers& numbers) {
  return {seed, numbers.data(), static_cast<std::size_t>(numbers.size())};
}

// Returns which rows are owed.
Flags enter_rows(Ledger& ledger, const HeldBook& book, const GroupNumbers& groups) {
  require_one_each(groups, book);
  Flags owed(static_cast<py::ssize_t>(book.rows()));
  std::fill_n(owed.mutable_data(), owed.size(), false);
  interruptibly([&, out = owed.mutable_data()] { ledger.add(book, groups.data(), out); });
  return owed;
}

void project_rows(ProjectedShock& shock, const HeldBook& book, const Flags& counted, const Flags& may_fall) {
  require_one_each(counted, book);
  require_one_each(may_fall, book);
  interruptibly([&] { shock.add_rows(book, counted.data(), may_fall.data()); });
}

Array shock_by_year(ProjectedShock& shock) {
  std::vector<double> years;
  interruptibly([&] { years = shock.by_year(); });
  return Array(static_cast<py::ssize_t>(years.size()), years.data());
}

std::unique_ptr<TrendLosses> make_trend_losses(const TrendWeights& weights, double horizon, Outputs::Held held,
                                               std::size_t groups, int threads) {
  std::unique_ptr<TrendLosses> made;
  interruptibly(
      [&] { made = std::make_unique<TrendLosses>(weights, horizon, Outputs{held, groups}, Execution{threads, {}}); });
  return made;
}

// Returns a row for each output and then for each law, with a column for each scenario.
Array draw_trend(const TrendLosses& trend, const ScenarioLaws& laws, std::uint64_t seed, const LongNumbers& numbers,
                 int threads) {
  Array rows(Shape{static_cast<py::ssize_t>(trend.outputs() + laws.size()), numbers.size()});
  interruptibly([&, out = rows.mutable_data()] { trend.draw(laws, scenarios_of(seed, numbers), {threads, {}}, out); });
  return rows;
}

// The lives are each sex at each age.
std::unique_ptr<CohortScenarios> make_cohort_scenarios(const RiskCorrections& mortality, int sexes,
                                                       const std::vector<double>& ages, std::size_t years,
                                                       int threads) {
  std::vector<Life> lives;
  for (int sex = 0; sex < sexes; ++sex) {
    for (const double age : ages) lives.push_back(mortality.cohorts().life(sex, age).begin()->first);
  }
  std::unique_ptr<CohortScenarios> made;
  interruptibly(
      [&] { made = std::make_unique<CohortScenarios>(mortality.cohorts(), lives, years, Execution{threads, {}}); });
  return made;
}

Array draw_cohorts(const CohortScenarios& cohorts, std::uint64_t seed, const LongNumbers& numbers, int threads) {
  Array survival(Shape{numbers.size(), static_cast<py::ssize_t>(cohorts.size())});
  interruptibly([&, out = survival.mutable_data()] { cohorts.draw(scenarios_of(seed, numbers), {threads, {}}, out); });
  return survival;
}

View view_of(bool one_year) { return one_year ? View::one_year : View::run_off; }

// Returns losses by part, output and scenario.
Array draw_deaths(const Deaths& deaths, bool one_year, Outputs::Held held, std::size_t groups, py::ssize_t parts,
                  std::uint64_t seed, const LongNumbers& numbers, int threads) {
  if (parts < 1) refuse("the lives need at least one part");
  const Outputs outputs{held, groups};
  Array losses(Shape{parts, static_cast<py::ssize_t>(outputs.size()), numbers.size()});
  interruptibly([&, out = losses.mutable_data()] {
    deaths.draw(view_of(one_year), outputs, static_cast<std::size_t>(parts), scenarios_of(seed, numbers), {threads, {}},
                out);
  });
  return losses;
}

// Returns losses by output and point.
Array pooled_deaths(const Deaths& deaths, bool one_year, Outputs::Held held, std::size_t groups, const Array& normals) {
  const Outputs outputs{held, groups};
  Array losses(Shape{static_cast<py::ssize_t>(outputs.size()), normals.size()});
  deaths.pooled(view_of(one_year), outputs, normals.data(), static_cast<std::size_t>(normals.size()),
                losses.mutable_data());
  return losses;
}

void add_members(Deaths& deaths, const HeldBook& book, const LongNumbers& names, const LongNumbers& ids,
                 const GroupNumbers& groups, int threads) {
  require_one_each(names, book);
  require_one_each(ids, book);
  require_one_each(groups, book);
  interruptibly([&] { deaths.add(book, names.data(), ids.data(), groups.data(), {threads, {}}); });
}

py::tuple close_members(Deaths& deaths, int threads) {
  const Deaths::Doubts doubts = interruptibly([&] { return deaths.close({threads, {}}); });
  return py::make_tuple(doubts.unnamed, doubts.split, doubts.unmatched);
}

// A standard normal for each scenario.
template <RandomStream source>
Array scenario_normals(std::uint64_t seed, const LongNumbers& numbers) {
  Array normals(numbers.size());
  double* const out = normals.mutable_data();
  for (py::ssize_t s = 0; s < numbers.size(); ++s) out[s] = Random(seed, numbers.data()[s], source).normal();
  return normals;
}

}  // namespace

void bind_risk(py::module_& module) {
  using Held = Outputs::Held;
  py::enum_<Held>(module, "Held")
      .value("left_out", Held::left_out)
      .value("netted", Held::netted)
      .value("apart", Held::apart);
  py::class_<Ledger>(module, "Ledger").def("add", &enter_rows);
  py::class_<TrendWeights, Ledger>(module, "TrendWeights").def(py::init<const BookValuer&>(), py::keep_alive<1, 2>());
  py::class_<ProjectedShock>(module, "ProjectedShock")
      .def(py::init<const BookValuer&, std::shared_ptr<RiskCorrections>>(), py::keep_alive<1, 2>())
      .def("add", &project_rows)
      .def("by_year", &shock_by_year);
  py::class_<ScenarioLaws>(module, "ScenarioLaws").def("__len__", &ScenarioLaws::size);
  py::class_<TrendLosses>(module, "TrendLosses")
      .def(py::init(&make_trend_losses), py::keep_alive<1, 2>())
      .def_property_readonly("has_slopes", &TrendLosses::has_slopes)
      .def("physical_law", &TrendLosses::physical_law)
      .def("tilted_laws", &TrendLosses::tilted_laws)
      .def("characteristic", &TrendLosses::characteristic)
      .def("draw", &draw_trend);
  py::class_<CohortScenarios>(module, "CohortScenarios")
      .def(py::init(&make_cohort_scenarios))
      .def("draw", &draw_cohorts);
  py::class_<Deaths>(module, "Deaths")
      .def(py::init<const BookValuer&>(), py::keep_alive<1, 2>())
      .def("add", &add_members, py::keep_alive<1, 2>())
      .def("close", &close_members)
      .def_property_readonly("drawn_lives", &Deaths::drawn_lives)
      .def("draw", &draw_deaths)
      .def("pooled", &pooled_deaths);
  module.def("level_normals", &scenario_normals<RandomStream::level>);
  module.def("pool_normals", &scenario_normals<RandomStream::small_members>);
}

}  // namespace fracmort::bindings
