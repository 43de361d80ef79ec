#include "io/text/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "formula/lexer.hpp"
#include "io/text/encoding.hpp"
#include "io/text/number_text.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

constexpr std::size_t longest_heading = 1000;

/// The last lines that are neither blank nor comments: those least likely to be part of a title.
std::vector<std::string_view> last_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty() && lines.size() < 20) {
    const std::size_t start = text.rfind('\n') + 1;
    const std::string_view line = text.substr(start);
    Row row;
    if (RowReader(line, '\n').next(row) && !row.is_comment &&
        line.find_first_not_of(separators) != std::string_view::npos) {
      lines.push_back(line);
    }
    text = text.substr(0, std::max<std::size_t>(start, 1) - 1);
  }
  return lines;
}

std::ptrdiff_t filled(const Row& row) { return std::ssize(row.cells) - std::ranges::count(row.cells, ""); }

}  // namespace

std::string shown(std::string_view cell) { return fmt::format("'{}'", formula::printable(cell)); }

TableReader::TableReader(std::string bytes, std::string name, Fallback fallback, IsKey is_key)
    : name_(std::move(name)),
      text_(decode_text(std::move(bytes), name_)),
      fallback_(fallback),
      is_key_(std::move(is_key)),
      separator_(keyed_separator(find_separator())) {
  read_heading();
  // One column with decimal commas looks like two columns under one name.
  const auto is_plain = [](const Row& row) { return !row.is_comment; };
  const auto last = std::find_if(heading_.rbegin(), heading_.rend(), is_plain);
  const Row* keyed = keyed_header();
  const bool has_one_name = last != heading_.rend() && last->cells.size() == 1 &&
                            (keyed == nullptr || keyed->is_comment || keyed->cells.size() == 1);
  if (separator_ == ',' && has_one_name && first_.cells.size() <= 2 &&
      std::ranges::all_of(last_lines(text_), [&](std::string_view line) {
        return read_number(without_blanks(line)) ||
               !read_number(without_blanks(line.substr(0, line.find(','))));
      })) {
    separator_ = '\n';
    read_heading();
  }
}

bool TableReader::is_value(const std::string& cell) const {
  return read_number(cell) || (fallback_ != nullptr && !cell.empty() && fallback_(cell));
}

/// The separator that cuts out the most values and the least else. Failing that, the first that is in most
/// lines.
char TableReader::find_separator() const {
  const std::vector<std::string_view> lines = last_lines(text_);
  std::pair<std::ptrdiff_t, char> best{0, '\n'};
  for (const char separator : separators) {
    std::ptrdiff_t score = 0;
    std::size_t with_separator = 0;
    for (const std::string_view line : lines) {
      Row row;
      if (!RowReader(line, separator).next(row)) continue;
      if (separator != ' ' && line.find(separator) != std::string_view::npos) ++with_separator;
      if (row.cells.size() < 2) continue;
      const auto values = std::ranges::count_if(row.cells, [&](const auto& cell) { return is_value(cell); });
      // Where cells may be formulas, blanks may lie inside them.
      if (separator == ' ' && fallback_ != nullptr && (values < filled(row) || is_value(std::string(line))))
        continue;
      score += std::max<std::ptrdiff_t>(2 * values - filled(row), 0);
    }
    if (score > best.first ||
        (best.second == '\n' && with_separator > 0 && 2 * with_separator >= lines.size()))
      best = {score, separator};
  }
  return best.second;
}

std::vector<std::size_t> TableReader::key_columns(const Row& row) const {
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < row.cells.size() && is_key_; ++k) {
    if (read_number(row.cells[k])) return {};
    if (is_key_(row.cells[k])) columns.push_back(k);
  }
  return columns;
}

const Row* TableReader::keyed_header() const {
  const Row* best = nullptr;
  const auto rank = [&](const Row& row) { return std::pair(!row.is_comment, key_columns(row).size()); };
  for (const Row& row : heading_) {
    if (rank(row).second > 0 && (best == nullptr || rank(row) >= rank(*best))) best = &row;
  }
  return best;
}

/// Text among the values can hide the separator. Then it is the one that puts a key above a value.
char TableReader::keyed_separator(char likeliest) const {
  const std::vector<std::string_view> lines = last_lines(text_);
  if (!is_key_ || lines.empty()) return likeliest;
  for (const char separator : likeliest + std::string(separators)) {
    Row last;
    RowReader(lines.front(), separator).next(last);
    RowReader reader(text_, separator);
    for (Row row; reader.next(row) && row.line <= longest_heading;) {
      for (const std::size_t k : key_columns(row)) {
        const bool fits =
            k < last.cells.size() && last.cells.size() <= row.cells.size() && is_value(last.cells[k]);
        if (fits || (separator == likeliest && !row.is_comment)) return separator;
      }
    }
  }
  return likeliest;
}

/// A title may have numbers too, but not as most of its cells, nor a lone one among words. Under a header
/// with labels, only the keys' columns count.
bool TableReader::has_values(const Row& row) const {
  if (const Row* header = keyed_header()) {
    const std::vector<std::size_t> keys = key_columns(*header);
    const auto holds_value = [&](std::size_t k) { return k < row.cells.size() && is_value(row.cells[k]); };
    if (std::ssize(keys) < filled(*header)) return std::ranges::any_of(keys, holds_value);
  }
  const auto values = std::ranges::count_if(row.cells, [&](const auto& cell) { return is_value(cell); });
  const bool opens_with_value = is_value(*std::ranges::find_if(row.cells, &std::string::size));
  return 2 * values > filled(row) || (2 * values == filled(row) && opens_with_value && !heading_.empty());
}

void TableReader::read_heading() {
  heading_.clear();
  for (RowReader reader(text_, separator_); reader.next(first_); heading_.push_back(first_)) {
    if (first_.is_unclosed) refuse(first_.line, "a quote is not closed");
    if (!first_.is_comment && has_values(first_)) return;
    if (heading_.size() == longest_heading) refuse(first_.line, "no row of numbers has come by this line");
  }
}

void TableReader::for_each_row(const Row& header, const std::function<void(const Row&)>& visit) {
  RowReader reader(text_, separator_);
  for (Row row; reader.next(row);) {
    if (row.line < header.line || row.is_comment) continue;
    if (row.is_unclosed) refuse(row.line, "a quote is not closed");
    if (header.line < first_.line && row.cells == header.cells) continue;
    if (row.line < first_.line &&
        std::ranges::none_of(row.cells, [&](const auto& cell) { return is_value(cell); }))
      continue;
    if (row.cells.size() > header.cells.size()) {
      refuse(
          row.line,
          fmt::format("this row has {} columns, but line {} has {}.{}", row.cells.size(), header.line,
                      header.cells.size(),
                      separator_ == ',' ? " Numbers with decimal commas need semicolons between them." : ""));
    }
    visit(row);
  }
  check_marks();
}

double TableReader::number(const Row& row, std::size_t column) {
  if (column >= row.cells.size() || row.cells[column].empty())
    refuse(row.line, fmt::format("a number is missing in column {}", column + 1));
  const std::string& cell = row.cells[column];
  const std::optional<WrittenNumber> number = read_number(cell);
  if (!number) {
    if (cell.starts_with('(') && cell.ends_with(')') && read_number(cell.substr(1, cell.size() - 2)))
      refuse(row.line, fmt::format("{} is ambiguous: brackets may mark a negative number", shown(cell)));
    if (const auto value = fallback_ != nullptr ? fallback_(cell) : std::nullopt) return *value;
    std::string bare = cell;
    std::erase_if(
        bare, [](char c) { return std::string_view(".,' \u00A0\u202F").find(c) != std::string_view::npos; });
    const bool is_grouped = read_number(bare).has_value();
    refuse(row.line, fmt::format("{} in column {} is not a number.{}", shown(cell), column + 1,
                                 is_grouped ? " Save the table without separators of thousands." : ""));
  }
  if (!std::isfinite(number->value))
    refuse(row.line, fmt::format("{} in column {} is not a finite number", shown(cell), column + 1));
  Mark& mark = number->mark == ',' ? comma_ : point_;
  mark.is_certain |= number->mark != 0 && !number->may_be_grouped;
  if (number->may_be_grouped && mark.doubtful_line == 0) {
    mark.doubtful_line = row.line;
    mark.doubtful_cell = cell;
  }
  return number->value;
}

/// The mark in 1.234 is decimal unless the table has commas in its numbers. That in 1,234 is decimal only if
/// the table has no points, and shows it by another number or by its semicolons.
void TableReader::check_marks() const {
  const auto check = [&](const Mark& mark, bool is_decimal) {
    if (mark.doubtful_line == 0 || is_decimal) return;
    refuse(mark.doubtful_line,
           fmt::format("{} is ambiguous: its mark may be decimal, or may separate thousands. Save the table "
                       "with decimal points and without separators of thousands.",
                       shown(mark.doubtful_cell)));
  };
  check(point_, !comma_.is_certain);
  check(comma_, !point_.is_certain && point_.doubtful_line == 0 && (comma_.is_certain || separator_ == ';'));
}

void TableReader::refuse(std::size_t line, std::string_view reason) const {
  throw InvalidInput("", fmt::format("{}:{}: {}", name_, line, reason));
}

}  // namespace specvmm::io
