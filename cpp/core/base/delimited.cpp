#include "core/base/delimited.hpp"

#include <algorithm>

namespace fracmort {
namespace {

// In bytes, which compilers turn into vectors.
std::int64_t occurrences(std::string_view text, char wanted) {
  constexpr std::size_t most = 240;
  std::int64_t total = 0;
  for (; !text.empty(); text.remove_prefix(std::min(text.size(), most))) {
    unsigned char count = 0;
    for (const char each : text.substr(0, most)) count = static_cast<unsigned char>(count + (each == wanted ? 1 : 0));
    total += count;
  }
  return total;
}

}  // namespace

std::vector<std::int64_t> cells_by_line(std::string_view text, char separator) {
  std::vector<std::int64_t> counts;
  std::size_t quote = text.find('"');
  bool quoted = false;
  for (std::size_t start = 0, end = 0; (end = text.find('\n', start)) != std::string_view::npos; start = end + 1) {
    std::int64_t cells = 1;
    for (;; start = quote + 1, quote = text.find('"', start), quoted = !quoted) {
      if (!quoted) cells += occurrences(text.substr(start, std::min(quote, end) - start), separator);
      if (quote > end) break;
    }
    counts.push_back(cells);
  }
  return counts;
}

}  // namespace fracmort
