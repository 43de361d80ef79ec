#include "io/text/rows.hpp"

#include <algorithm>
#include <charconv>

#include "io/text/encoding.hpp"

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

bool RowReader::next(Row& row) {
  row.cells.clear();
  while (row.cells.empty() && !text_.empty()) read_row(row);
  return !row.cells.empty();
}

void RowReader::skip_blanks() {
  while (text_.starts_with(' ') || (separator_ != '\t' && text_.starts_with('\t'))) text_.remove_prefix(1);
}

void RowReader::read_row(Row& row) {
  row.line = line_++;
  row.is_unclosed = false;
  skip_blanks();
  // A spreadsheet's errors, such as #N/A and #DIV/0!, are values that are missing.
  const bool is_error = std::ranges::any_of(
      std::initializer_list<std::string_view>{"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"},
      [&](std::string_view error) { return text_.starts_with(error); });
  row.is_comment = !is_error && (text_.starts_with('#') || text_.starts_with('%') || text_.starts_with("//"));
  if (row.is_comment) text_.remove_prefix(std::min(text_.find_first_not_of("#%/"), text_.size()));
  for (bool more = true; more;) {
    read_cell(row);
    more = !text_.empty() && text_.front() != '\n';
    if (!text_.empty()) text_.remove_prefix(1);
  }
  while (!row.cells.empty() && row.cells.back().empty() && !row.is_unclosed) row.cells.pop_back();
}

void RowReader::read_cell(Row& row) {
  std::string& cell = row.cells.emplace_back();
  skip_blanks();
  for (bool is_first = true; text_.starts_with('"') && !row.is_comment; is_first = false) {
    const std::size_t end = std::min(text_.find('"', 1), text_.size());
    row.is_unclosed = end == text_.size();
    const std::string_view part = text_.substr(is_first ? 1 : 0, is_first ? end - 1 : end);
    line_ += std::ranges::count(part, '\n');
    cell += part;
    text_.remove_prefix(std::min(end + 1, text_.size()));
  }
  const auto* end = std::ranges::find_if(
      text_, [&](char c) { return c == separator_ || c == '\n' || (separator_ == ' ' && c == '\t'); });
  cell.append(text_.begin(), end);
  text_.remove_prefix(end - text_.begin());
  if (const std::string_view kept = without_blanks(cell); kept.size() < cell.size()) cell = std::string(kept);
}

}  // namespace specvmm::io
