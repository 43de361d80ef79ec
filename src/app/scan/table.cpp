#include "app/scan/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "app/output/outputs.hpp"
#include "app/output/pictures.hpp"
#include "app/scan/recognition.hpp"
#include "base/ascii.hpp"

namespace specvmm::app {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

// The journal's records: the format, "given NAME VALUE" for the fingerprint, "start", then "row INDEX CELLS".
constexpr std::string_view format_record = "specvmm scan journal, format 1";
constexpr std::string_view start_record = "start";
constexpr std::string_view other_choices = "Choose another --out, or start again with --overwrite.";

/// Without the ".0" of whole numbers, which a journal may have where the same scan now has none.
std::string plain_numbers(std::string text) {
  for (std::size_t at = 1; (at = text.find(".0", at)) != std::string::npos; ++at) {
    if (is_ascii_digit(text[at - 1]) && !is_ascii_digit(text[at + 2])) text.erase(at, 2);
  }
  return text;
}

/// Empty if there are none.
std::string differences(const Fingerprint& before, const Fingerprint& now) {
  Fingerprint both = before;
  both.insert(now.begin(), now.end());
  std::vector<std::string> found;
  for (const auto& entry : both) {
    const auto text = [&](const Fingerprint& print) {
      return print.contains(entry.first) ? print.at(entry.first) : "not given";
    };
    if (plain_numbers(text(before)) != plain_numbers(text(now))) {
      found.push_back(fmt::format("{} was {} and is now {}", entry.first, text(before), text(now)));
    }
  }
  return fmt::format("{}", fmt::join(found, "; "));
}

}  // namespace

ScanTable::ScanTable(const Request& request, const ScanPlan& plan, Printer print)
    : plan_(plan), rows_(plan.scan.points.size()) {
  for (const std::string& path : request.texts("out")) {
    if (is_picture(path)) {
      check_table_path(pictures_.emplace_back(path), "out");
    } else if (!std::exchange(path_, path).empty()) {
      throw InvalidInput("out", "a scan writes one table; --grids writes the solutions");
    }
  }
  if (request.has("resume") && request.has("overwrite")) {
    throw InvalidInput("", "give either --resume or --overwrite, not both");
  }
  if (!path_.empty()) {
    claim(request);
    return;
  }
  if (request.has("resume")) throw InvalidInput("resume", "needs the table to carry on, as --out FILE");
  print_ = std::move(print);
  if (print_) print_(io::csv_line(plan_.format.header()));
}

void ScanTable::claim(const Request& request) {
  const fs::path target = check_table_path(path_, "out");
  std::error_code ignored;
  if (request.has("table") && fs::equivalent(target, request.text("table"), ignored)) {
    throw InvalidInput("out", fmt::format("'{}' is also the --table to read", path_));
  }
  const std::string journal_path = target.string() + ".journal";
  if (fs::exists(journal_path)) open_journal(journal_path);
  if (request.has("resume") && journal_ && recover()) return check_table_is_ours();

  if (fs::exists(target) && !fs::is_empty(target) && !request.has("overwrite")) {
    if (!request.has("resume")) {
      throw InvalidInput(
          "out", fmt::format("'{}' exists. Carry on with --resume, or replace it with --overwrite.", path_));
    }
    throw InvalidInput(
        "resume", fmt::format("'{}' has no usable journal '{}' to say which problem it belongs to. {}", path_,
                              journal_path, other_choices));
  }
  if (!journal_) open_journal(journal_path);
  start_journal();
  save();
}

void ScanTable::open_journal(const std::string& path) {
  if (!journal_.emplace(path).is_ours()) {
    throw InvalidInput("out", fmt::format("another scan is writing '{}' now", path_));
  }
}

void ScanTable::start_journal() {
  std::vector<std::string> records{std::string(format_record)};
  for (const auto& [name, value] : plan_.fingerprint)
    records.push_back(fmt::format("given\t{}\t{}", name, value));
  records.emplace_back(start_record);
  journal_->clear();
  journal_->append(records);
}

/// False if the journal ends before its rows start.
bool ScanTable::recover() {
  const std::vector<std::string> records = journal_->read();
  if (!records.empty() && records.front() != format_record) {
    throw InvalidInput("resume", fmt::format("the journal of '{}' is damaged, or from a newer specvmm. {}",
                                             path_, other_choices));
  }
  if (std::ranges::count(records, start_record) == 0) return false;
  Fingerprint before;
  for (const std::string& record : records) {
    const io::Cells cells = cells_of(record);
    if (cells.size() == 3 && cells[0] == "given") before[cells[1]] = cells[2];
    if (cells.size() != 2 + plan_.format.header().size() || cells[0] != "row") continue;
    const std::size_t index = std::stoul(cells[1]);
    if (index < rows_.size()) keep(index, record.substr(cells[0].size() + cells[1].size() + 2));
  }
  if (const std::string changes = differences(before, plan_.fingerprint); !changes.empty()) {
    throw InvalidInput("resume",
                       fmt::format("'{}' belongs to another scan: {}. {}", path_, changes, other_choices));
  }
  resumed_ = finished_;
  return true;
}

/// The file is about to be written again from the journal, so it must be this scan's.
void ScanTable::check_table_is_ours() const {
  if (is_table_of(path_, plan_.format.header(), rows_)) return;
  throw InvalidInput("resume",
                     fmt::format("'{}' is not what this scan wrote. Move it away, and --resume will "
                                 "write it again from the journal.",
                                 path_));
}

void ScanTable::fill(int other_jobs, const std::function<void(studies::RunQueue&)>& poll) {
  std::vector<std::size_t> pending;
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    if (rows_[index].empty()) pending.push_back(index);
  }
  studies::RunQueue queue(std::move(pending), plan_.scan.jobs + other_jobs);
  const auto record = [&](const std::vector<studies::FinishedPoint>& points) {
    for (const studies::FinishedPoint& point : points) add(point.index, plan_.row(point));
    poll(queue);
    if (journal_ && finished_ > saved_ && Clock::now() >= next_save_) save();
    return finished_ < rows_.size();
  };
  try {
    studies::solve_points(plan_.scan, queue, plan_.task(), record);
    save();
  } catch (const Error& error) {
    try_to_save();
    throw Error(fmt::format("{}. {}.", error.what(), kept_rows()));
  } catch (...) {
    try_to_save();
    throw;
  }
}

std::string ScanTable::kept_rows() const {
  return fmt::format("{} of {} points are finished{}", finished_, rows_.size(),
                     path_.empty() ? "" : " and kept; carry on with --resume");
}

/// After a fault the journal has the rows, so a table that cannot be saved adds nothing to report.
void ScanTable::try_to_save() {
  try {
    save();
  } catch (const FileError&) {
    return;
  }
}

void ScanTable::keep(std::size_t index, std::string row) {
  if (rows_.at(index).empty()) ++finished_;
  rows_[index] = std::move(row);
}

void ScanTable::add(std::size_t index, std::string row) {
  if (journal_) journal_->append({fmt::format("row\t{}\t{}", index, row)});
  keep(index, std::move(row));
  print_rows(false);
}

void ScanTable::print_rows(bool past_gaps) {
  for (; print_ && printed_ < rows_.size() && (past_gaps || !rows_[printed_].empty()); ++printed_) {
    if (!rows_[printed_].empty()) print_(io::csv_line(cells_of(rows_[printed_])));
  }
}

std::string ScanTable::text() const {
  std::string table = io::csv_line(plan_.format.header());
  for (const std::string& row : rows_) {
    if (!row.empty()) table += io::csv_line(cells_of(row));
  }
  return table;
}

void ScanTable::draw(const Description& description) const {
  for (const std::string& path : pictures_) app::draw(path, picture_of(text(), description));
}

void ScanTable::save() {
  if (!journal_) return print_rows(true);
  const Clock::time_point start = Clock::now();
  journal_->sync();
  io::write_whole(path_, text());
  saved_ = finished_;
  // A long table is saved less often, so that saving takes at most 2% of the time.
  next_save_ = start + std::max<Clock::duration>(std::chrono::seconds(1), 50 * (Clock::now() - start));
}

}  // namespace specvmm::app
