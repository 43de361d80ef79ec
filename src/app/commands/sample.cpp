#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "app/commands.hpp"
#include "app/input/problem.hpp"
#include "app/output/outputs.hpp"
#include "app/output/probes.hpp"
#include "app/output/summary.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::app {
namespace {

std::string text_in(const io::Texts& texts, const std::string& key) {
  return texts.contains(key) ? texts.at(key) : "";
}

/// A saved answer is as good as it was: the run ends as the one that saved it did.
void report_status(Report& report, const io::Texts& result) {
  const std::string status = text_in(result, "status");
  Outcome ending = outcome::converged;
  for (const Outcome& other : {outcome::unresolved, outcome::no_solution, outcome::failed}) {
    if (status == other.status) ending = other;
  }
  const std::string message = text_in(result, "message");
  report.conclude(ending, message.empty() ? "" : "when this was saved: " + message);
  const std::string warnings = text_in(result, "warnings");
  for (std::size_t start = 0, end = 0; start < warnings.size(); start = end + 1) {
    end = std::min(warnings.find('\n', start), warnings.size());
    report.warn("when this was saved: " + warnings.substr(start, end - start));
  }
}

void report_saved(Report& report, const Saved& saved) {
  const auto& [command, problem, result] = saved.description;
  report_status(report, result);
  report.add({"command", command});
  io::Table options;
  report.say(fmt::format("saved by {}, degree {}", command.empty() ? "the library" : command,
                         sizes_text(saved.solution.degree())));
  for (const auto& [key, text] : problem) {
    options.push_back({{"option", key}, {"value", text}});
    report.say(fmt::format("  {} = {}", key, text));
  }
  report.add({"problem", options});
  report.add({"degree", saved.solution.degree()});
  for (const char* key : {"eps", "error_estimate", "eps_effect", "imbalance", "max_error", "critical",
                          "min_u", "max_u", "time"})
    report.add({key, io::number_in(result, key)});
  std::vector<double> times;
  for (const Snapshot& snapshot : saved.snapshots) times.push_back(snapshot.t);
  report.add({"times", times});
  if (result.contains("time"))
    report.say(fmt::format("t = {}, {} snapshots", result.at("time"), times.size()));
  if (result.contains("critical"))
    report.say(fmt::format("the branch turns at {} = {}", text_in(result, "critical_parameter"),
                           result.at("critical")));
  if (const auto error = io::number_in(result, "error_estimate"))
    report.say(fmt::format("estimated error{} {}", result.contains("critical") ? " of that" : "",
                           bound_text(*error)));
}

void run_sample(const Request& request, Report& report) {
  if (request.operand.text().empty())
    throw InvalidInput("", "name a saved solution, as in: specvmm sample u.npz --out u.csv");
  const Saved saved = read_saved(request.operand);
  const io::Exact exact = exact_solution(request, saved);
  const auto region = SolutionAccess::region(saved.solution);
  const Probes probes = read_probes(request, *region);
  const bool is_map = saved.description.command == "transport";
  Outputs outputs(request, region, {exact != nullptr, is_map, saved.snapshots.size()}, report);

  report_saved(report, saved);
  report.solution = saved.solution;
  report.snapshots = saved.snapshots;
  report.description = saved.description;
  const std::optional<double> error = io::number_in(saved.description.result, "error_estimate");
  Result figures;
  figures.error_estimate = error.value_or(figures.error_estimate);
  if (std::ranges::count(saved.description.result, "critical", &io::Texts::value_type::first) > 0)
    figures.critical = 0;
  report_probes(report, probes, figures, is_map);
  outputs.write(report, saved, exact);
}

}  // namespace

Command sample_command() {
  return {"sample",
          "FILE.npz",
          "evaluates a saved solution on any grid, or at points",
          {Group::results, Group::general},
          {"specvmm sample u.npz --grid 401 --fields gradient --out u.csv",
           "specvmm sample u.npz --probe 0.5,0.5 --out u.png"},
          run_sample};
}

}  // namespace specvmm::app
