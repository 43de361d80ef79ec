#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <new>

#include <cstdlib>
#include <nlohmann/json.hpp>
#include "app/input/cases.hpp"
#include "base/memory.hpp"
#include "cli/command_line.hpp"
#include "cli/help.hpp"
#include "cli/process.hpp"
#include "cli/progress.hpp"
#include "cli/ranks.hpp"
#include "cli/shared_scan.hpp"

namespace specvmm::cli {
namespace {

using namespace app;

using Json = nlohmann::ordered_json;

struct ToJson {
  Json operator()(const io::Record& record) const {
    Json object = Json::object();
    for (const io::Member& member : record) object[member.name] = std::visit(*this, member.value);
    return object;
  }
  Json operator()(const io::Table& table) const {
    Json array = Json::array();
    for (const io::Record& record : table) array.push_back((*this)(record));
    return array;
  }
  Json operator()(const std::optional<double>& number) const { return number ? Json(*number) : Json(); }
  Json operator()(const auto& value) const { return Json(value); }
};

/// One line. A number that is not finite is null, and bytes that are not UTF-8 become U+FFFD.
std::string json_text(const Report& report) {
  return ToJson()(report.record()).dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string diagnostics(const Report& report) {
  std::string text;
  for (const std::string& warning : report.warnings) text += "specvmm: warning: " + warning + "\n";
  if (!report.message.empty()) text += "specvmm: " + report.message + "\n";
  return text;
}

/// One run of the program, from its words to its exit code.
class Run {
 public:
  explicit Run(const std::vector<std::string>& words) {
    // Looked for before parsing, so that words that do not parse are reported as JSON too.
    if (std::ranges::count(words, "--json") > 0) use_json();
    try {
      dispatch(words);
    } catch (const InvalidInput& error) {
      report_.conclude(outcome::invalid, line_.request.explain(error));
    } catch (const std::bad_alloc&) {
      report_.conclude(outcome::system_failure, "out of memory; try a lower --degree or a larger --tol");
    } catch (const std::exception& error) {
      report_.conclude(outcome::system_failure, error.what());
    }
  }

  /// Returns the exit code. Among MPI ranks, rank 0 reports for all.
  [[nodiscard]] int finish() const {
    const int code = ranks().world().rank == 0 ? print_report() : 0;
    ranks().leave(report_.message);
    return code;
  }

 private:
  [[nodiscard]] int print_report() const {
    report_interrupts_as_json(false);
    const bool printed = json_ ? print(json_text(report_)) : quiet_ || print(report_.summary);
    const int cause = errno;
    std::fputs(diagnostics(report_).c_str(), stderr);
    if (printed) return report_.outcome.exit_code;
    std::fprintf(stderr, "specvmm: cannot write to standard output: %s\n", std::strerror(cause));
    return outcome::system_failure.exit_code;
  }

  void use_json() {
    json_ = true;
    report_interrupts_as_json(ranks().world().rank == 0);
  }

  /// Returns whether there is a command to run.
  bool read(const std::vector<std::string>& words) {
    line_ = parse_command_line(words);
    Request& request = line_.request;
    if (request.has("help"))
      report_help(report_, *line_.command, !line_.names_command);
    else if (request.has("version"))
      report_version(report_);
    if (request.has("help") || request.has("version")) return false;
    apply_case(request, report_);
    if (request.has("json")) use_json();
    quiet_ = request.has("quiet");
    if (!line_.names_command) line_.command = &default_command(request);
    check_fits_case(*line_.command, request);
    if (const Value* seconds = request.find("max-seconds");
        seconds != nullptr && line_.command->takes(Group::scan))
      patience_ = seconds->positive();
    return true;
  }

  void join_ranks(const std::vector<std::string>& words) {
    if (words.empty() || words.front() != "scan" || std::ranges::count(words, "--local") > 0 ||
        line_.request.has("local"))
      return;
    std::string warning = ranks().join(patience_, [this](const std::string& reason) {
      report_.conclude(outcome::system_failure, reason);
      std::_Exit(print_report());
    });
    if (!warning.empty()) report_.warn(std::move(warning));
    if (json_) use_json();
  }

  void dispatch(const std::vector<std::string>& words) {
    bool has_command = false;
    try {
      has_command = read(words);
    } catch (const InvalidInput&) {
      join_ranks(words);  // so that the fault is reported once
      throw;
    }
    join_ranks(words);
    if (!has_command) return;
    Request& request = line_.request;
    if (line_.command->takes(Group::scan)) return run_shared_scan(request, report_);
    ProgressLine progress(quiet_);
    request.progress = [&](const Progress& /*now*/, const std::string& text) { progress.show(text); };
    line_.command->run(request, report_);
  }

  CommandLine line_;
  Report report_;
  bool json_ = false;
  bool quiet_ = false;
  /// The seconds that the other ranks have to join a scan.
  double patience_ = Settings().max_seconds;
};

}  // namespace
}  // namespace specvmm::cli

int main(int count, char** words) {
  using namespace specvmm::cli;
  if (!secure_standard_streams()) {
    std::fputs("specvmm: cannot write to standard output: it is closed\n", stderr);
    return outcome::system_failure.exit_code;
  }
  handle_signals();
  specvmm::tune_heap();
  return Run({words + std::min(count, 1), words + count}).finish();
}
