#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "cli/commands.hpp"
#include "cli/host.hpp"
#include "cli/outputs.hpp"
#include "cli/probes.hpp"
#include "cli/result_report.hpp"
#include "cli/text.hpp"
#include "io/saved.hpp"

namespace specvmm::cli {
namespace {

std::string text_in(const io::Texts& texts, const std::string& key) {
  return texts.contains(key) ? texts.at(key) : "";
}

std::optional<double> number_in(const io::Texts& texts, const std::string& key) {
  if (!texts.contains(key)) return std::nullopt;
  try {
    return to_number(texts.at(key), "");
  } catch (const InvalidInput&) {
    throw InvalidInput("", fmt::format("the file is damaged: its '{}' is not a number", key));
  }
}

bool needs_exact(const Values& values) {
  for (const std::string& text : values.all("fields")) {
    for (const std::string& name : split(text, ',')) {
      if (name == "exact" || name == "error") return true;
    }
  }
  return false;
}

/// As much of the saved problem as its exact solution depends on.
equations::Model exact_model(const io::Saved& saved) {
  const io::Texts& texts = saved.description.problem;
  if (!texts.contains("exact"))
    throw InvalidInput("fields", "'exact' and 'error' need a solution that was saved with --exact");
  Problem problem;
  problem.pde = "lap";
  problem.exact = texts.at("exact");
  problem.eps = number_in(texts, "eps").value_or(0);
  problem.domain.resize(saved.solution.dimension());
  for (const auto& [key, text] : texts) {
    const std::string name = key.substr(key.find(' ') + 1);
    if (key.starts_with(parameter_prefix)) problem.parameters.emplace(name, text);
    if (!key.starts_with("data ")) continue;
    problem.functions[name] = [name](auto&&...) {
      throw InvalidInput("fields",
                         fmt::format("the exact solution uses the data '{}', which is not saved", name));
    };
  }
  try {
    return equations::Model(problem, saved.description.command == "evolve");
  } catch (const InvalidInput& error) {
    throw InvalidInput("fields", fmt::format("the saved exact solution cannot be used: {}", error.what()));
  }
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

void report_saved(Report& report, const io::Saved& saved) {
  const auto& [command, problem, result] = saved.description;
  report_status(report, result);
  report.add({"command", command});
  std::vector<Record> options;
  report.say(fmt::format("saved by {}, degree {}", command, sizes_text(saved.solution.degree())));
  for (const auto& [key, text] : problem) {
    options.push_back({{"option", key}, {"value", text}});
    report.say(fmt::format("  {} = {}", key, text));
  }
  report.add({"problem", options});
  report.add({"degree", saved.solution.degree()});
  for (const char* key : {"eps", "error_estimate", "max_error", "critical", "min_u", "max_u", "time"})
    report.add({key, number_in(result, key)});
  std::vector<double> times;
  for (const Snapshot& snapshot : saved.snapshots) times.push_back(snapshot.t);
  report.add({"times", times});
  if (result.contains("time"))
    report.say(fmt::format("t = {}, {} snapshots", result.at("time"), times.size()));
  if (result.contains("critical"))
    report.say(fmt::format("the branch turns at {} = {}", text_in(result, "critical_parameter"),
                           result.at("critical")));
  if (const auto error = number_in(result, "error_estimate"))
    report.say(
        fmt::format("error{} at most {}", result.contains("critical") ? " of that" : "", bound_text(*error)));
}

void run_sample(const Request& request, Report& report) {
  const Values& values = request.values;
  if (request.operand.empty())
    throw InvalidInput("", "name a saved solution, as in: specvmm sample u.npz --out u.csv");
  const io::Saved saved = io::load_solution(request.operand);
  const io::Texts& result = saved.description.result;
  const std::optional<equations::Model> model =
      needs_exact(values) ? std::optional(exact_model(saved)) : std::nullopt;
  const auto exact_at = [&](std::optional<double> t) {
    return model ? exact_solution(*model, t) : io::PointFunction();
  };
  const Probes probes = read_probes(values, saved.solution.domain());
  const bool is_map = saved.description.command == "transport";
  Outputs outputs(is_map ? with_map_fields(values) : values, saved.solution.domain(),
                  exact_at(number_in(result, "time")), report, saved.snapshots.size());
  outputs.describe(saved.description);

  report_saved(report, saved);
  if (Host* host = Host::current()) {
    host->solution = saved.solution;
    host->snapshots = saved.snapshots;
  }
  report_probes(report, probes, saved.solution,
                number_in(result, "error_estimate").value_or(std::numeric_limits<double>::infinity()),
                is_map);
  std::vector<io::Frame> series;
  for (const auto& [t, solution] : saved.snapshots) series.push_back({t, solution, exact_at(t)});
  if (series.empty()) return outputs.write(saved.solution, report);
  outputs.write(series, saved.solution, report);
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

}  // namespace specvmm::cli
