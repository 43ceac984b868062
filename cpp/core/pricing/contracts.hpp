// Contracts on the survival index S, and the few kinds of payment that they all reduce to.
#pragma once

#include <cmath>
#include <optional>
#include <variant>
#include <vector>

#include "core/pricing/curve.hpp"
#include "core/pricing/schedule.hpp"

namespace fracmort {

// Pays S_t - fixed at each time. There is one fixed rate, or one for each time.
struct Swap {
  std::vector<double> times;
  std::vector<double> fixed{0};
  double notional = 1;
};

// A swap with one time.
struct SForward {
  double maturity = 0, fixed = 0, notional = 1;
};

// Pays fixed - (1 - S_T / S_(T - 1)) at the settlement date, or at T if that is NaN.
struct QForward {
  double maturity = 1, fixed = 0, settlement = 1, notional = 1;

  [[nodiscard]] double paid_at() const { return std::isnan(settlement) ? maturity : settlement; }
};

struct Caplet {
  double maturity = 0, strike = 0, notional = 1;
};

struct Floorlet {
  double maturity = 0, strike = 0, notional = 1;
};

// Pays S_T - lower, floored at 0 and capped at upper - lower.
struct Corridor {
  double maturity = 0, lower = 0, upper = 0, notional = 1;
};

// At the maturity, pays the excess over the attachment, up to the exhaustion, of the annuity's accumulated payments
// plus the value then of its remainder.
struct IndexHedge {
  Annuity annuity;
  double maturity = 0, attachment = 0, exhaustion = 0, notional = 1;
};

using Contract = std::variant<Annuity, Swap, SForward, QForward, Caplet, Floorlet, Corridor, IndexHedge>;

// The dates on which a contract on an index is settled, in order. An annuity has a schedule instead, and is refused.
std::vector<double> settlement_dates(const Contract& contract);

// A contract's payments per unit of notional. Weights are discounted to the valuation date; a stream's rate is not.
struct Payoff {
  struct Flow {
    double time, weight;  // weight S_time
  };
  struct Stream {
    double from, to, rate;  // rate S_t dt
  };
  struct Call {
    double time, strike, weight;  // weight (S_time - strike)^+
  };
  struct Ratio {
    double from, to, weight;  // weight S_to / S_from
  };
  struct Spread {
    double time, scale, lower, upper;  // clamp(scale V, lower, upper) - lower
  };

  // Replace the contents by what is paid in a window. The model is needed only for the end of a life annuity.
  void describe(const Contract& contract, const Model& model, const Curve& curve, const Window& window = {});

  // Call `visit` with each payment that depends on the index. A visitor that leaves out a kind does not compile.
  template <class Visitor>
  void for_each(const Visitor& visit) const {
    for (const Flow& flow : flows) visit(flow);
    for (const Stream& stream : streams) visit(stream);
    for (const Call& call : calls) visit(call);
    for (const Ratio& ratio : ratios) visit(ratio);
  }

  // The last time at which the index is needed.
  [[nodiscard]] double horizon() const;

  double certain = 0;
  std::vector<Flow> flows;
  std::vector<Stream> streams;
  std::vector<Call> calls;
  std::vector<Ratio> ratios;

  // If set, this is paid instead, where V is the expected sum of the above given the path up to the spread's time.
  std::optional<Spread> spread;

  // The part of the flow at an annuity's start that its guarantee pays past the curve's far end.
  Flow far_guarantee{};

  double notional = 1;
  double paid = 0;                                // The present value of the units paid, to which tolerances refer.
  double lowest = -infinity, highest = infinity;  // What the value cannot pass.
};

}  // namespace fracmort
