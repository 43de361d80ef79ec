#include "cli/shared_scan.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <thread>

#include "app/scan/table.hpp"
#include "cli/process.hpp"
#include "cli/progress.hpp"
#include "cli/ranks.hpp"

namespace specvmm::cli {
namespace {

using app::ScanPlan;
using app::ScanTable;

void print_or_throw(const std::string& text) {
  if (!print(text)) throw FileError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
}

std::string digest(const app::Fingerprint& fingerprint) {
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

/// Waits until every rank is ready for the same scan, and returns the jobs of all the others.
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

void lead_scan(ScanTable& table, int other_jobs, bool quiet) {
  for (int rank = 1; rank < ranks().world().size; ++rank) ranks().send(rank, Topic::hello);
  const DeferredInterrupt deferred;
  // Rows on the same terminal would break the progress line, and show the progress themselves.
  ProgressLine line(quiet || (table.prints() && ::isatty(STDOUT_FILENO) != 0));
  table.fill(other_jobs, [&](studies::RunQueue& queue) {
    answer_ranks(queue, table);
    line.show_count(table.finished(), table.resumed(), table.rows().size());
    if (!interrupt_is_deferred()) return;
    line.erase();
    table.save();
    std::fprintf(stderr, "specvmm: interrupted. %s.\n", table.kept_rows().c_str());
    end_if_interrupted();  // without waiting for the points in hand
  });
}

void serve_scan(const ScanPlan& plan) {
  ranks().send(0, Topic::hello, fmt::format("{} {}", plan.scan.jobs, digest(plan.fingerprint)));
  if (ranks().wait().topic == Topic::bye) return;
  studies::ScanPool pool(plan.scan, plan.task());
  const DeferredInterrupt deferred;
  for (int asked = 0; !interrupt_is_deferred();) {
    for (; asked < pool.idle(); ++asked) ranks().send(0, Topic::want);
    for (const studies::FinishedPoint& point : pool.collect()) {
      ranks().send(0, Topic::row, fmt::format("{} {}", point.index, plan.row(point)));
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

}  // namespace

void run_shared_scan(const app::Request& request, app::Report& report) {
  const MpiWorld& world = ranks().world();
  const ScanPlan plan = app::read_plan(request, report, world.size, world.local_size);
  if (world.rank > 0) return serve_scan(plan);
  const int other_jobs = gather_ranks(plan);
  ScanTable table(request, plan, request.has("json") ? nullptr : print_or_throw);
  lead_scan(table, other_jobs, request.has("quiet"));
  report_scan(request, plan, table, other_jobs, report);
}

}  // namespace specvmm::cli
