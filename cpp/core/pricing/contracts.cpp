#include "core/pricing/contracts.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"

namespace fracmort {

namespace {

struct Describe {
  const Model& model;
  const Curve& curve;
  Window window;
  Payoff& payoff;

  void operator()(const Annuity& annuity) const {
    const Schedule schedule(annuity, model);
    const Rises rises(annuity.escalation);
    const Periods due = schedule.within(window);
    payoff.notional = annuity.amount;
    payoff.lowest = 0;
    const auto certain = [&](const Periods& part) {
      double sum = 0;
      rises.for_each_level(schedule, schedule.guaranteed() & due & part, [&](const Periods& periods, double size) {
        sum += size * discounted(schedule, periods, [](double, double) {});
      });
      return sum;
    };
    const double guaranteed = certain(schedule.all());
    payoff.far_guarantee = {schedule.start(), certain(schedule.within({curve.far_end()}))};
    payoff.paid = guaranteed;
    rises.for_each_level(schedule, schedule.contingent() & due, [&](const Periods& periods, double size) {
      if (schedule.continuous())
        payoff.streams.push_back({schedule.date(periods.from), schedule.date(periods.to), size});
      payoff.paid += size * discounted(schedule, periods, [&](double date, double discount) {
                       payoff.flows.push_back({date, size * discount});
                     });
    });
    if (guaranteed > 0) payoff.flows.push_back({schedule.start(), guaranteed});
  }

  // The value of 1 for each period, if it were certain. Calls use(date, discount factor) for each instalment.
  template <class Use>
  [[nodiscard]] double discounted(const Schedule& schedule, const Periods& periods, const Use& use) const {
    if (schedule.continuous()) return curve.integral(schedule.date(periods.from), schedule.date(periods.to));
    double sum = 0;
    for (auto k = static_cast<int>(periods.from); k < periods.to; ++k) {
      const double date = schedule.date(k), discount = curve.discount(date);
      use(date, discount);
      sum += discount;
    }
    return sum;
  }

  void operator()(const Swap& swap) const {
    if (swap.fixed.size() != 1 && swap.fixed.size() != swap.times.size()) {
      refuse("a swap needs one fixed rate, or one for each of its ", swap.times.size(), " times, not ",
             swap.fixed.size());
    }
    payoff.notional = swap.notional;
    for (std::size_t i = 0; i < swap.times.size(); ++i)
      exchange(swap.times[i], swap.fixed[swap.fixed.size() == 1 ? 0 : i]);
  }

  void operator()(const SForward& forward) const {
    payoff.notional = forward.notional;
    exchange(forward.maturity, forward.fixed);
  }

  void exchange(double time, double fixed) const {
    if (window.excludes(time)) return;
    const double discount = curve.discount(time);
    payoff.flows.push_back({time, discount});
    payoff.certain -= discount * fixed;
    payoff.paid += discount;
  }

  void operator()(const QForward& forward) const {
    if (!pays_once(forward.paid_at(), forward.notional)) return;
    payoff.certain = payoff.paid * (forward.fixed - 1);
    payoff.ratios.push_back({forward.maturity - 1, forward.maturity, payoff.paid});
  }

  void operator()(const Caplet& caplet) const {
    if (pays_once(caplet.maturity, caplet.notional)) add_call(caplet.maturity, caplet.strike, 1);
  }

  void operator()(const Floorlet& floorlet) const {
    if (!pays_once(floorlet.maturity, floorlet.notional)) return;
    add_call(floorlet.maturity, floorlet.strike, 1);
    payoff.flows.push_back({floorlet.maturity, -payoff.paid});
    payoff.highest = payoff.certain = payoff.paid * floorlet.strike;
  }

  void operator()(const Corridor& corridor) const {
    if (!(corridor.lower <= corridor.upper)) refuse("a corridor's lower level must not be above its upper one");
    if (!pays_once(corridor.maturity, corridor.notional)) return;
    add_call(corridor.maturity, corridor.lower, 1);
    add_call(corridor.maturity, corridor.upper, -1);
    payoff.highest = payoff.paid * (corridor.upper - corridor.lower);
  }

  void operator()(const IndexHedge& hedge) const {
    if (!(hedge.maturity >= 0 && hedge.attachment <= hedge.exhaustion)) {
      refuse("an index hedge needs a maturity of at least 0, and an attachment that is not above its exhaustion");
    }
    if (window.excludes(hedge.maturity)) return;
    Describe{model, curve, Window{}, payoff}(hedge.annuity);
    const double discount = curve.discount(hedge.maturity);
    payoff.spread = {hedge.maturity, hedge.annuity.amount, discount * hedge.attachment, discount * hedge.exhaustion};
    payoff.notional = hedge.notional;
    payoff.highest = payoff.spread->upper - payoff.spread->lower;
  }

  // Start a contract that pays once, if that is in the window. `paid` is then its discount factor.
  [[nodiscard]] bool pays_once(double date, double notional) const {
    if (window.excludes(date)) return false;
    payoff.notional = notional;
    payoff.paid = curve.discount(date);
    return true;
  }

  // Every option here is worth at least 0, whatever calls it sells.
  void add_call(double maturity, double strike, double count) const {
    if (!(strike >= 0)) refuse("a strike must be at least 0, not ", strike);
    payoff.calls.push_back({maturity, strike, count * payoff.paid});
    payoff.lowest = 0;
  }
};

}  // namespace

std::vector<double> settlement_dates(const Contract& contract) {
  using Dates = std::vector<double>;
  return std::visit(Overloaded{[](const Annuity&) -> Dates { refuse("an annuity has no list of settlement dates"); },
                               [](const Swap& swap) { return swap.times; },
                               [](const QForward& forward) { return Dates{forward.paid_at()}; },
                               [](const auto& other) { return Dates{other.maturity}; }},
                    contract);
}

void Payoff::describe(const Contract& contract, const Model& model, const Curve& curve, const Window& window) {
  flows.clear();
  streams.clear();
  calls.clear();
  ratios.clear();
  spread.reset();
  far_guarantee = {};
  certain = paid = 0;
  notional = 1;
  lowest = -infinity;
  highest = infinity;
  std::visit(Describe{model, curve, window, *this}, contract);
  if (!std::isfinite(paid)) refuse("the discounted payments overflow; check the curve's rates and the escalation");
}

double Payoff::horizon() const {
  double last = 0;
  const auto reach = [&](double time) { last = std::max(last, time); };
  for_each(Overloaded{[&](const Flow& flow) { reach(flow.time); }, [&](const Stream& stream) { reach(stream.to); },
                      [&](const Call& call) { reach(call.time); }, [&](const Ratio& ratio) { reach(ratio.to); }});
  return last;
}

}  // namespace fracmort
