#include "core/law/rise.hpp"

#include <algorithm>

namespace fracmort {

double reach(const Model& model, double within) {
  const double end = std::min(within, model.lifespan());
  return model.a > 0 ? std::min(end, Kernel::most_growth / model.a * (1 - 1e-12) - model.start) : end;
}

double first_rise(Survival& survival, double within) {
  constexpr int months_at_once = 24;  // Few, since a model may be slow or refused far past its first rise.
  const double end = reach(survival.model(), within);
  const auto is_rising = [](const LogTerm& log) { return log.slope > least_rise; };
  const auto rising = [&](double maturity) { return is_rising(survival.log_mean(maturity, least_rise)); };
  if (rising(0)) return 0;
  for (int first = 0; first < 12 * end; first += months_at_once) {
    std::vector<double> dates;
    for (int month = first; month < first + months_at_once && month < 12 * end; ++month) {
      dates.push_back(std::min(end, (month + 1) / 12.0) - same_date);
    }
    const std::vector<LogTerm> logs = survival.log_means(dates, least_rise, Slope::sign);
    const auto risen = std::find_if(logs.begin(), logs.end(), is_rising) - logs.begin();
    if (risen == logs.end() - logs.begin()) continue;
    double low = static_cast<double>(first + risen) / 12, high = *(dates.begin() + risen);
    while (high - low > same_date) {
      const double middle = (low + high) / 2;
      (rising(middle) ? high : low) = middle;
    }
    return high;
  }
  return infinity;
}

}  // namespace fracmort
