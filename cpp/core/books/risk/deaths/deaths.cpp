#include "core/books/risk/deaths/deaths.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "core/base/error.hpp"
#include "core/base/overloaded.hpp"
#include "core/numerics/random.hpp"

namespace fracmort {

void Deaths::add(const Book& book, const std::uint64_t* names, const std::uint64_t* ids, const std::uint32_t* groups,
                 const Execution& execution) {
  const std::size_t before = rows_.size();
  const auto number = static_cast<std::uint32_t>(books_.size());
  books_.push_back(&book);
  rows_.resize(before + book.rows());
  const std::vector<std::uint32_t>& order = book.by_cohort();
  for_each_index_with(book.rows(), execution, [&] {
    return [&, work = BookValuer::Workspace(valuer_), outcomes = DeathOutcomes()](std::size_t place) mutable {
      const std::uint32_t row = order[place];
      const Row terms = book[row];
      const auto of_benefit = [&](const Benefit& benefit) {
        if (benefit.amount == 0 || benefit.member.empty()) return;
        const auto account = static_cast<std::uint32_t>(Account::of(groups[row], benefit.side()).number);
        const double lives = std::ceil(terms.count);
        outcomes.take(benefit, /*by_year=*/true, valuer_, work);
        rows_[before + row] = {Identity::of(names[row], terms.sex, terms.age, lives),
                               ids[row],
                               benefit.amount / lives,
                               {outcomes.spread(View::one_year), outcomes.spread(View::run_off)},
                               number,
                               row,
                               account};
      };
      valuer_.visit(terms, work, Overloaded{[](const Hedge& /*hedge*/) {}, of_benefit});
    };
  });
  const auto is_no_benefit = [](const Entry& row) { return row.lives == 0; };
  rows_.erase(std::remove_if(rows_.begin() + static_cast<std::ptrdiff_t>(before), rows_.end(), is_no_benefit),
              rows_.end());
}

void Deaths::take(const Entry& row, bool by_year, BookValuer::Workspace& work, DeathOutcomes& outcomes) const {
  const auto of_benefit = [&](const Benefit& benefit) { outcomes.take(benefit, by_year, valuer_, work); };
  valuer_.visit((*books_[row.book])[row.row], work, Overloaded{[](const Hedge& /*hedge*/) {}, of_benefit});
}

// A bought annuity may name the member that it covers, or the id of one of that member's rows. Give it the member's own
// name, and return how many cover nobody.
std::size_t Deaths::match_bought_annuities() {
  const auto held = static_cast<std::size_t>(std::count_if(rows_.begin(), rows_.end(), std::mem_fn(&Entry::is_held)));
  if (held == 0 || held == rows_.size()) return 0;
  using Name = std::tuple<std::uint64_t, bool, const Entry*>;  // The flag puts an id after an equal member's name.
  std::vector<Name> names;
  for (const Entry& row : rows_) {
    if (row.is_held()) continue;
    names.emplace_back(row.name, false, &row);
    if (row.id != row.name) names.emplace_back(row.id, true, &row);
  }
  std::sort(names.begin(), names.end());
  std::size_t unmatched = 0;
  for (Entry& row : rows_) {
    if (!row.is_held()) continue;
    const auto first = std::lower_bound(names.begin(), names.end(), Name{row.name, false, nullptr});
    // The search must end, even under a placeholder.
    const auto end = first + std::min<std::ptrdiff_t>(names.end() - first, most_rows_of_a_member);
    const auto found = std::find_if(first, end, [&](const Name& name) {
      return std::get<0>(name) != row.name || std::get<2>(name)->is_alike(row);
    });
    if (found != end && std::get<0>(*found) == row.name) {
      row.name = std::get<2>(*found)->name;
    } else {
      ++unmatched;
    }
  }
  return unmatched;
}

Deaths::Doubts Deaths::find_members(std::vector<Member>& members) {
  Doubts doubts;
  doubts.unmatched = match_bought_annuities();
  const auto order = [](const Entry& row) { return std::tuple_cat(row.order(), std::tie(row.book, row.row)); };
  std::sort(rows_.begin(), rows_.end(), [&](const Entry& a, const Entry& b) { return order(a) < order(b); });
  for_each_member(rows_, [&](const Member& member, bool is_named) {
    members.push_back(member);
    if (!is_named) {
      ++doubts.unnamed;
    } else if (member.first > 0) {
      const Entry &before = rows_[member.first - 1], &row = rows_[member.first];
      if (row.name == before.name && row.sex == before.sex && !row.is_held() && !before.is_held())
        doubts.split += member.end - member.first;
    }
  });
  return doubts;
}

void Deaths::pool(const std::vector<Member>& members, const Execution& execution) {
  constexpr std::size_t block = 1024;
  std::vector<PooledMembers> parts((members.size() + block - 1) / block);
  for_each_index_with(parts.size(), execution, [&] {
    return [&, work = BookValuer::Workspace(valuer_), rows = std::vector<MemberRow>()](std::size_t part) mutable {
      for (std::size_t i = part * block; i < std::min(members.size(), (part + 1) * block); ++i) {
        const Entry* const own = &rows_[members[i].first];
        const std::size_t count = members[i].end - members[i].first;
        if (count == 1) {
          for (const View view : {View::one_year, View::run_off})
            parts[part].add(view, {own->account}, own->amount / unit_, own->spreads[static_cast<std::size_t>(view)],
                            own->lives);
          continue;
        }
        if (rows.size() < count) rows.resize(count);
        for (std::size_t k = 0; k < count; ++k) {
          take(own[k], /*by_year=*/true, work, rows[k].outcomes);
          rows[k].account = {own[k].account};
          rows[k].amount = own[k].amount / unit_;
        }
        parts[part].add(rows.data(), count, own->lives);
      }
    };
  });
  for (const PooledMembers& part : parts) pooled_.add(part);
}

Deaths::Doubts Deaths::close(const Execution& execution) {
  std::vector<Member> members;
  const Doubts doubts = find_members(members);
  std::vector<std::tuple<double, std::uint32_t, std::uint32_t, std::size_t>> order;  // The largest first.
  order.reserve(members.size());
  for (const Member& member : members) {
    double size = 0;
    for (std::size_t i = member.first; i < member.end; ++i) {
      const double variance = rows_[i].spreads[static_cast<std::size_t>(View::run_off)].variance;
      size += std::abs(rows_[i].amount) * std::sqrt(std::max(variance, 0.0));
      unit_ = std::max(unit_, std::abs(rows_[i].amount));
    }
    order.emplace_back(-finite_result(size), rows_[member.first].book, rows_[member.first].row, order.size());
  }
  std::sort(order.begin(), order.end());
  std::vector<Member> small;
  double room = most_drawn;
  for (const auto& entry : order) {
    const Member& member = members[std::get<3>(entry)];
    const double draws = rows_[member.first].lives * static_cast<double>(member.end - member.first);
    (draws <= room ? large_ : small).push_back(member);
    room -= draws <= room ? draws : 0;
  }
  pool(small, execution);
  return doubts;
}

std::size_t Deaths::drawn_lives() const {
  double lives = 0;
  for (const Member& member : large_) lives += rows_[member.first].lives;
  return static_cast<std::size_t>(lives);
}

void Deaths::draw(View view, const Outputs& outputs, std::size_t parts, const Scenarios& scenarios,
                  const Execution& execution, double* out) const {
  // Scenarios that share the listing of a row's payments. A few are halved, so that a second thread has work.
  const std::size_t block =
      execution.threads == 1 ? 2048 : std::clamp<std::size_t>((scenarios.count + 1) / 2, 256, 2048);
  std::fill_n(out, parts * outputs.size() * scenarios.count, 0.0);
  for_each_index((scenarios.count + block - 1) / block, execution, [&](std::size_t number) {
    const std::size_t first = number * block, count = std::min(block, scenarios.count - first);
    BookValuer::Workspace work(valuer_);
    std::vector<Random> randoms;
    randoms.reserve(count);
    for (std::size_t s = 0; s < count; ++s)
      randoms.emplace_back(scenarios.seed, scenarios.path(first + s), RandomStream::deaths);
    std::vector<DeathDraw> deaths;
    DeathOutcomes outcomes;
    std::size_t dealt = 0;
    for (const Member& member : large_) {
      const auto lives = static_cast<std::size_t>(rows_[member.first].lives);
      deaths.resize(lives * count);
      for (std::size_t i = 0; i < deaths.size(); ++i) {
        Random& random = randoms[lives == 1 ? i : i % count];
        deaths[i] = {random.uniform(), random.uniform(), random.uniform()};
      }
      for (std::size_t i = member.first; i < member.end; ++i) {
        const Entry& row = rows_[i];
        const Account account{row.account};
        if (!outputs.has(account)) continue;
        take(row, /*by_year=*/false, work, outcomes);
        for (std::size_t life = 0; life < lives; ++life) {
          double* const losses =
              out + ((dealt + life) % parts * outputs.size() + outputs[account]) * scenarios.count + first;
          for (std::size_t s = 0; s < count; ++s)
            losses[s] += row.amount * outcomes.loss(view, deaths[life * count + s]);
        }
      }
      dealt += lives;
      checkpoint();
    }
  });
}

}  // namespace fracmort
