// The core's one exception.
#pragma once

#include <sstream>
#include <stdexcept>

namespace fracmort {

// An argument that cannot be used. The message names the cause and the remedy.
struct InputError : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  std::ostringstream message;
  (message << ... << parts);
  throw InputError(message.str());
}

}  // namespace fracmort
