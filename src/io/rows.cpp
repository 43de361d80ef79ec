#include "io/rows.hpp"

#include <algorithm>

#include "io/encoding.hpp"

namespace specvmm::io {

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
