// Expected payments before interest and inflation, in a form that any market can value quickly.
//
// Time is cut into pieces on which every market's discount factor is an exponential. A cubic in the position x, which
// runs from -1 to 1 over a piece, then stands for it. So a piece's payments are known by four moments: the sums of each
// expected amount times 1, x, x^2 and x^3. Payments that follow an index are kept apart by policy year as well.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/books/benefits/benefit.hpp"

namespace fracmort {

// All that inflation does to some payments.
struct Indexation {
  enum class Revalued { never, to_start, to_payment };

  Revalued revalued = Revalued::never;
  std::size_t index = 0;  // These three describe the revaluation.
  RevaluationRule::Cap cap = RevaluationRule::no_cap;
  double start = 0;
  RiseRule rises;

  [[nodiscard]] bool has_rises() const { return rises.linking.link != Link::none; }

  // Whether a cap, a floor or a catch-up puts kinks in the amounts, as functions of the start.
  [[nodiscard]] bool has_limits() const {
    const Linking& linking = rises.linking;
    return cap.room < infinity || linking.link == Link::catch_up ||
           (has_rises() && (linking.floor > -infinity || linking.cap < infinity));
  }
};

using FourMoments = Eigen::Array4d;

// The moments on a run of pieces, of payments whose policy year is the piece's year less a lag.
struct Diagonal {
  FourMoments& at(std::size_t piece) {
    first = std::min(first, piece);
    if (piece >= moments.size()) moments.resize(piece + 1, FourMoments::Zero());
    return moments[piece];
  }

  int lag;
  std::size_t first;
  std::vector<FourMoments> moments{};  // By piece from 0.
};

struct IndexedPayments {
  Diagonal& diagonal(int lag) {
    for (Diagonal& each : diagonals) {
      if (each.lag == lag) return each;
    }
    return diagonals.emplace_back(Diagonal{lag, static_cast<std::size_t>(-1)});
  }

  void add(const IndexedPayments& other) {
    for (const Diagonal& more : other.diagonals) {
      Diagonal& own = diagonal(more.lag);
      own.at(more.first);
      own.at(more.moments.size() - 1);
      for (std::size_t piece = more.first; piece < more.moments.size(); ++piece)
        own.moments[piece] += more.moments[piece];
    }
  }

  Indexation indexation;
  std::vector<Diagonal> diagonals{};
  double error = 0;  // Of a hedge's expected payments, in all. It is infinite if any falls past the last piece.
};

}  // namespace fracmort
