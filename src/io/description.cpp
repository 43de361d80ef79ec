#include "io/description.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/names.hpp"

namespace specvmm::io {
namespace {

void add_number(Texts& texts, const char* name, std::optional<double> number) {
  if (number && std::isfinite(*number)) texts[name] = fmt::format("{}", *number);
}

void drop_empty(Texts& texts) {
  std::erase_if(texts, [](const auto& entry) { return entry.second.empty(); });
}

std::string box_text(const std::vector<Interval>& domain) {
  std::vector<std::string> sides;
  for (const Interval& side : domain) sides.push_back(side.lower.text() + ":" + side.upper.text());
  return fmt::format("{}", fmt::join(sides, ","));
}

template <class AnyProblem>
Texts with_names(Texts texts, const AnyProblem& problem) {
  drop_empty(texts);
  for (const auto& [name, value] : problem.parameters) texts["set " + name] = value.text();
  for (const auto& [name, function] : problem.functions) texts["data " + name] = "";
  return texts;
}

}  // namespace

Texts problem_texts(const Problem& problem) {
  Texts texts{{"equation", problem.equation},
              {"pde", problem.pde},
              {"f", problem.f.text()},
              {"g", problem.g.text()},
              {"exact", problem.exact ? problem.exact->text() : ""},
              {"domain", box_text(problem.domain)},
              {"eps", fmt::format("{}", problem.eps)},
              {"bc", name_of(problem.bc)},
              {"bc-value", problem.bc_value.text()},
              {"form", name_of(problem.form)}};
  return with_names(texts, problem);
}

Texts result_texts(const Result& result) {
  Texts texts{{"status", name_of(result.status)},
              {"message", result.message},
              {"warnings", fmt::format("{}", fmt::join(result.warnings, "\n"))},
              {"form", name_of(result.form)},
              {"critical_parameter", result.critical ? result.critical_parameter : ""}};
  drop_empty(texts);
  add_number(texts, "eps", result.eps);
  add_number(texts, "error_estimate", result.error_estimate);
  add_number(texts, "max_error", result.max_error);
  add_number(texts, "critical", result.critical);
  if (result.solution) {
    add_number(texts, "min_u", result.min_u);
    add_number(texts, "max_u", result.max_u);
    add_number(texts, "min_eigenvalue", result.min_eigenvalue);
    add_number(texts, "max_eigenvalue", result.max_eigenvalue);
  }
  return texts;
}

Description describe(const std::string& command, const Problem& problem, const Result& result) {
  return {command, problem_texts(problem), result_texts(result)};
}

Description describe(const Problem& problem, const Evolution& evolution, const EvolveResult& result) {
  Description description = describe("evolve", problem, result);
  description.problem["initial"] = evolution.initial.text();
  add_number(description.problem, "T", evolution.end_time);
  const bool ends_on_snapshot = !result.solution && !result.snapshots.empty();
  add_number(description.result, "time", ends_on_snapshot ? result.snapshots.back().t : result.time);
  add_number(description.result, "time_error", result.time_error);
  add_number(description.result, "space_error", result.space_error);
  return description;
}

Description describe(const Transport& problem, const TransportResult& result) {
  const Texts texts{{"source", problem.source.formula.text()},
                    {"target", problem.target.formula.text()},
                    {"domain", box_text(problem.domain)},
                    {"target-domain", box_text(problem.target_domain)},
                    {"inverse", problem.is_inverse ? "true" : ""}};
  Description description{"transport", with_names(texts, problem), result_texts(result)};
  add_number(description.result, "inverse_error_estimate", result.inverse_error_estimate);
  add_number(description.result, "cost", result.cost);
  add_number(description.result, "floor", result.floor);
  add_number(description.result, "smooth", result.smooth);
  return description;
}

Description inverted(Description transport) {
  if (transport.problem.erase("inverse") == 0) transport.problem["inverse"] = "true";
  Texts& result = transport.result;
  std::swap(result["error_estimate"], result["inverse_error_estimate"]);
  for (const char* key : {"min_u", "max_u", "min_eigenvalue", "max_eigenvalue"}) result.erase(key);
  drop_empty(result);
  return transport;
}

}  // namespace specvmm::io
