#include "io/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <string_view>

#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

constexpr std::size_t longest_line = 1 << 16;
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

Cells split_cells(std::string_view line) {
  if (line.find('\0') != std::string_view::npos) throw InvalidInput("", "this is not UTF-8 text");
  Cells cells(1);
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (quoted && line.substr(i).starts_with("\"\"")) {
      cells.back() += line[i++];
    } else if (line[i] == '"') {
      quoted = !quoted;
    } else if (line[i] == ',' && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += line[i];
    }
  }
  if (quoted) throw InvalidInput("", "a quote is not closed");
  for (std::string& cell : cells) {
    cell.erase(cell.find_last_not_of(" \t\r") + 1);
    cell.erase(0, cell.find_first_not_of(" \t\r"));
  }
  return cells;
}

bool looks_like_formula(const std::string& cell) {
  if (cell.find_first_of("=+-@") != 0) return false;
  double number = 0;
  return std::from_chars(cell.data(), cell.data() + cell.size(), number).ptr != cell.data() + cell.size();
}

std::string csv_cell(const std::string& cell) {
  std::string text = looks_like_formula(cell) ? "'" + cell : cell;
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  for (std::size_t at = 0; (at = text.find('"', at)) != std::string::npos; at += 2) text.insert(at, 1, '"');
  return '"' + text + '"';
}

}  // namespace

void read_table(const std::string& path, const std::string& option,
                const std::function<void(const Cells&)>& visit) {
  std::ifstream file(path, std::ios::binary);
  std::string buffer(longest_line + 1, '\0');
  std::size_t width = 0;
  std::size_t number = 1;
  for (; file.getline(buffer.data(), std::ssize(buffer)); ++number) {
    std::string_view line(buffer.data(), file.gcount() - (file.eof() ? 0 : 1));
    if (number == 1 && line.starts_with(byte_order_mark)) line.remove_prefix(byte_order_mark.size());
    try {
      const Cells cells = split_cells(line);
      if (std::ranges::all_of(cells, &std::string::empty)) continue;
      if (width == 0) width = cells.size();
      if (cells.size() != width) {
        throw InvalidInput(
            "", fmt::format("the header has {} columns, but this row has {}", width, cells.size()));
      }
      visit(cells);
    } catch (const InvalidInput& error) {
      throw InvalidInput(option, fmt::format("{}:{}: {}", path, number, error.reason()));
    }
  }
  if (!file.is_open() || file.bad()) {
    throw InvalidInput(option, fmt::format("cannot read '{}': {}", path, std::strerror(errno)));
  }
  if (!file.eof()) {
    throw InvalidInput(option, fmt::format("{}:{}: the line is over the limit of 64 KiB", path, number));
  }
}

std::string csv_line(const Cells& cells) {
  std::string line;
  for (const std::string& cell : cells) line += csv_cell(cell) + (&cell == &cells.back() ? '\n' : ',');
  return line;
}

}  // namespace specvmm::io
