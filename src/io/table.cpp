#include "io/table.hpp"

#include <charconv>
#include <string_view>

#include "io/encoding.hpp"

namespace specvmm::io {
namespace {

/// Spreadsheets look past leading blanks.
bool looks_like_formula(std::string_view cell) {
  const std::size_t start = cell.find_first_not_of(" \t\r\n");
  if (start == std::string_view::npos || cell.find_first_of("=+-@") != start) return false;
  double number = 0;
  return std::from_chars(cell.data(), cell.data() + cell.size(), number).ptr != cell.data() + cell.size();
}

/// Semicolons and tabs are quoted too, as a spreadsheet may take them for separators.
std::string csv_cell(const std::string& cell) {
  std::string text = valid_utf8(looks_like_formula(cell) ? "'" + cell : cell);
  if (text.find_first_of(",;\t\"\r\n") == std::string::npos) return text;
  for (std::size_t at = 0; (at = text.find('"', at)) != std::string::npos; at += 2) text.insert(at, 1, '"');
  return '"' + text + '"';
}

}  // namespace

std::string csv_line(const Cells& cells) {
  std::string line;
  for (const std::string& cell : cells) line += csv_cell(cell) + (&cell == &cells.back() ? '\n' : ',');
  return line;
}

}  // namespace specvmm::io
