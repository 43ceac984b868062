// What every pricing engine offers.
#pragma once

#include <vector>

#include "core/model/variations.hpp"
#include "core/pricing/contracts.hpp"

namespace fracmort {

struct Valuation : Estimate {
  bool doubtful = false;     // The tolerance was not met, or the error cannot be relied on.
  double rising = infinity;  // The earliest date used at which the model's survival rises.
  bool extended = false;     // Much of it rests on a curve far past its last maturity.
};

// The models and curves of a block of prices. It is a view.
struct Markets {
  const Model& model;
  Variations variations;
  simd::Each<Curve> curves;

  [[nodiscard]] Markets from(std::size_t first) const {
    return {model, variations.from(first), {&curves[first], curves.step}};
  }

  // Calls use(the i-th model).
  template <class Use>
  auto with_model(std::size_t i, const Use& use) const {
    if (!variations.any()) return use(model);
    Model member = model;
    variations.apply(i, member);
    return use(member);
  }
};

// A block of `SForward`s.
struct SForwards {
  Column maturity, fixed, notional;
};

// A workspace for one thread. It may remember work, but its results do not depend on earlier calls.
class Engine {
 public:
  virtual ~Engine() = default;

  // The value of what is paid in the window. Refuses one that overflows.
  Valuation price(const Contract& contract, const Model& model, const Curve& curve, const Window& window = {});

  // The same for up to `block_size` contracts. A refusal does not say which of them caused it.
  void price(std::size_t count, simd::Each<Contract> contracts, const Markets& markets, Valuation* out,
             const Window& window = {});

  // An S-forward's survival probability costs little more than describing its payoff would. So an engine may take them
  // as columns, and write the same bits that `price` gives. It may refuse, and returns false if any needs a closer
  // look.
  virtual bool price_ordinary(std::size_t /*count*/, const SForwards& /*forwards*/, const Markets& /*markets*/,
                              double* /*values*/, double* /*errors*/) {
    return false;
  }

  // The values per unit of notional.
  virtual void values(std::size_t count, const Payoff* payoffs, const Markets& markets, Valuation* out) = 0;

 private:
  // Whether it can price a payoff with a spread.
  [[nodiscard]] virtual bool follows_paths() const { return false; }

  std::vector<Payoff> payoffs_;
};

// An engine that gains nothing from a block.
class SerialEngine : public Engine {
 public:
  void values(std::size_t count, const Payoff* payoffs, const Markets& markets, Valuation* out) final;

  virtual Valuation value(const Payoff& payoff, const Model& model, const Curve& curve) = 0;
};

}  // namespace fracmort
