// Count the cells in each line of delimited text.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace fracmort {

// Every line must end. A separator between quotes is part of a cell, but a line's end starts a new count even there.
std::vector<std::int64_t> cells_by_line(std::string_view text, char separator);

}  // namespace fracmort
