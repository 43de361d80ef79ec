#include "cli/scan_loop.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <thread>

#include "cli/process.hpp"
#include "cli/progress.hpp"
#include "cli/ranks.hpp"
#include "studies/scan_schedule.hpp"

namespace specvmm::cli {
namespace {

using studies::ScanPool;

/// How long to wait for this process's rows before looking for messages and interrupts.
std::chrono::milliseconds patience() { return std::chrono::milliseconds(ranks().world().size > 1 ? 1 : 50); }

ScanPool make_pool(const ScanPlan& plan, int jobs) {
  return {plan.scan, jobs, ranks().world().local_size,
          [&plan](std::size_t index, const studies::PointResult& result) {
            return plan.finish_point(index, result);
          }};
}

std::string digest(const Fingerprint& fingerprint) {
  std::string text;
  for (const auto& [name, value] : fingerprint) text += fmt::format("{}\t{}\n", name, value);
  return std::to_string(io::checksum(text));
}

/// The number at the start of a message, and the text after it.
std::pair<std::size_t, std::string> parts_of(const Message& message) {
  std::size_t length = 0;
  const std::size_t number = std::stoul(message.text, &length);
  return {number, message.text.substr(length + 1)};
}

void check_is_staying(const Message& message) {
  if (message.topic == Topic::bye) throw Error(fmt::format("rank {}: {}", message.rank, message.text));
}

void answer_ranks(studies::RunQueue& queue, ScanTable& table) {
  while (const std::optional<Message> message = ranks().receive()) {
    check_is_staying(*message);
    if (message->topic == Topic::row) {
      auto [index, row] = parts_of(*message);
      table.add(index, std::move(row));
    } else if (!queue.empty()) {
      const studies::PointRun run = queue.take();
      ranks().send(message->rank, Topic::run, fmt::format("{} {}", run.begin, run.end));
    }
  }
}

void record_rows(ScanPool& pool, ScanTable& table, int all_jobs, bool quiet) {
  studies::RunQueue queue(table.pending(), all_jobs);
  const std::size_t total = table.rows().size();
  const std::size_t at_start = table.finished();
  ProgressLine line(quiet);
  while (table.finished() < total && !interrupt_is_deferred()) {
    while (pool.idle() > 0 && !queue.empty()) pool.submit(queue.take());
    for (ScanPool::Row& row : pool.collect(patience())) table.add(row.index, std::move(row.text));
    answer_ranks(queue, table);
    table.save_if_due();
    line.show_count(table.finished(), at_start, total);
  }
}

std::string kept_rows(const ScanTable& table) {
  return fmt::format("{} of {} points are finished{}", table.finished(), table.rows().size(),
                     table.path().empty() ? "" : " and kept; carry on with --resume");
}

/// After a fault the journal has the rows, so a table that cannot be saved adds nothing to report.
void try_to_save(ScanTable& table) {
  try {
    table.save();
  } catch (const FileError&) {
    return;
  }
}

}  // namespace

int gather_ranks(const ScanPlan& plan) {
  int jobs = 0;
  for (int rank = 1; rank < ranks().world().size; ++rank) {
    const Message message = ranks().wait();
    check_is_staying(message);
    const auto [its_jobs, its_digest] = parts_of(message);
    if (its_digest != digest(plan.fingerprint)) {
      throw InvalidInput(
          "", fmt::format("rank {} has another scan than rank 0; all ranks need the same options and files",
                          message.rank));
    }
    jobs += static_cast<int>(its_jobs);
  }
  return jobs;
}

void lead_scan(const ScanPlan& plan, ScanTable& table, int jobs, int other_jobs, bool quiet) {
  for (int rank = 1; rank < ranks().world().size; ++rank) ranks().send(rank, Topic::hello);
  ScanPool pool = make_pool(plan, jobs);
  // Destroyed before the pool, so that an interrupt does not wait for the points in hand.
  const DeferredInterrupt deferred;
  try {
    // Rows on the same terminal would break the progress line, and show the progress themselves.
    record_rows(pool, table, jobs + other_jobs, quiet || table.prints_on_terminal());
    table.save();
  } catch (const Error& error) {
    try_to_save(table);
    throw Error(fmt::format("{}. {}.", error.what(), kept_rows(table)));
  } catch (...) {
    try_to_save(table);
    throw;
  }
  if (interrupt_is_deferred()) std::fprintf(stderr, "specvmm: interrupted. %s.\n", kept_rows(table).c_str());
}

void serve_scan(const ScanPlan& plan, int jobs) {
  ranks().send(0, Topic::hello, fmt::format("{} {}", jobs, digest(plan.fingerprint)));
  if (ranks().wait().topic == Topic::bye) return;
  ScanPool pool = make_pool(plan, jobs);
  const DeferredInterrupt deferred;
  for (int asked = 0; !interrupt_is_deferred();) {
    for (; asked < pool.idle(); ++asked) ranks().send(0, Topic::want);
    for (const ScanPool::Row& row : pool.collect(patience())) {
      ranks().send(0, Topic::row, fmt::format("{} {}", row.index, row.text));
    }
    while (const std::optional<Message> message = ranks().receive()) {
      if (message->topic == Topic::bye) return;
      const auto [begin, end] = parts_of(*message);
      pool.submit({begin, std::stoul(end)});
      --asked;
    }
  }
  // A launcher kills all ranks as soon as one ends, so rank 0 is given time to save the table.
  std::this_thread::sleep_for(std::chrono::seconds(1));
}

}  // namespace specvmm::cli
