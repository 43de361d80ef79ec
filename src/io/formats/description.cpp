#include "io/formats/description.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/text/number_text.hpp"
#include "specvmm/errors.hpp"
#include "studies/scan/scan.hpp"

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
  if constexpr (requires { problem.time_functions; }) {
    for (const auto& [name, function] : problem.time_functions) texts["data " + name] = "";
  }
  return texts;
}

Texts result_texts(const Result& result) {
  Record fields = result_fields(result);
  fields.insert(
      fields.end(),
      {{"status", name_of(result.status)}, {"message", result.message}, {"warnings", result.warnings}});
  Texts texts;
  for (const Member& field : fields) texts[field.name] = field.text();
  texts.erase("degree");  // a file's arrays show it
  drop_empty(texts);
  return texts;
}

}  // namespace

Texts problem_texts(const Problem& problem) {
  Texts texts{{"equation", problem.equation},
              {"pde", problem.pde},
              {"f", problem.f.text()},
              {"g", problem.g.text()},
              {"side", fmt::format("{}", fmt::join(problem.side, "; "))},
              {"periodic", problem.periodic},
              {"obstacle", problem.obstacle ? problem.obstacle->text() : ""},
              {"exact", problem.exact ? problem.exact->text() : ""},
              {"domain", problem.shape.empty() ? box_text(problem.domain) : problem.shape},
              {"eps", fmt::format("{}", problem.eps)},
              {"bc", name_of(problem.bc)},
              {"bc-value", problem.bc_value.text()},
              {"form", name_of(problem.form)}};
  return with_names(texts, problem);
}

Record result_fields(const Result& result) {
  const auto if_solved = [&](double value) { return result.solution ? if_finite(value) : std::nullopt; };
  return {{"eps", result.eps},
          {"degree", result.degree},
          {"form", name_of(result.form)},
          {"error_estimate", if_finite(result.error_estimate)},
          {"eps_effect", if_finite(result.eps_effect)},
          {"imbalance", if_finite(result.imbalance)},
          {"max_error", if_finite(result.max_error)},
          {"critical", if_finite(result.critical)},
          result.critical ? Member{"critical_parameter", result.critical_parameter}
                          : Member{"critical_parameter", std::nullopt},
          {"min_u", if_solved(result.min_u)},
          {"max_u", if_solved(result.max_u)},
          {"min_eigenvalue", if_solved(result.min_eigenvalue)},
          {"max_eigenvalue", if_solved(result.max_eigenvalue)}};
}

std::optional<double> number_in(const Texts& texts, const std::string& key) {
  if (!texts.contains(key)) return std::nullopt;
  const auto number = read_number(texts.at(key));
  if (number && std::isfinite(number->value)) return number->value;
  throw InvalidInput("", fmt::format("the file is damaged: its '{}' is not a number", key));
}

Description inverted(Description transport) {
  if (transport.problem.erase("inverse") == 0) transport.problem["inverse"] = "true";
  Texts& result = transport.result;
  std::swap(result["error_estimate"], result["inverse_error_estimate"]);
  result.erase("weighted_error_estimate");
  for (const char* key : {"min_u", "max_u", "min_eigenvalue", "max_eigenvalue"}) result.erase(key);
  drop_empty(result);
  return transport;
}

}  // namespace specvmm::io

namespace specvmm {

Description describe(const Problem& problem, const Result& result) {
  return {result.critical ? "fold" : "solve", io::problem_texts(studies::solved_problem(problem, result)),
          io::result_texts(result)};
}

Description describe(const Problem& problem, const LimitResult& result) {
  Description description = describe(problem, static_cast<const Result&>(result));
  description.command = "limit";
  return description;
}

Description describe(const Problem& problem, const Evolution& evolution, const EvolveResult& result) {
  Description description{"evolve", io::problem_texts(problem), io::result_texts(result)};
  description.problem["initial"] = evolution.initial.text();
  io::add_number(description.problem, "T", evolution.end_time);
  const bool ends_on_snapshot = !result.solution && !result.snapshots.empty();
  io::add_number(description.result, "time", ends_on_snapshot ? result.snapshots.back().t : result.time);
  io::add_number(description.result, "time_error", result.time_error);
  io::add_number(description.result, "space_error", result.space_error);
  return description;
}

Description describe(const Transport& problem, const TransportResult& result) {
  const io::Texts texts{{"source", problem.source.formula.text()},
                        {"target", problem.target.formula.text()},
                        {"domain", problem.shape.empty() ? io::box_text(problem.domain) : problem.shape},
                        {"target-domain", problem.target_shape.empty() ? io::box_text(problem.target_domain)
                                                                       : problem.target_shape},
                        {"periodic", problem.periodic},
                        {"inverse", problem.is_inverse ? "true" : ""}};
  Description description{"transport", io::with_names(texts, problem), io::result_texts(result)};
  io::add_number(description.result, "inverse_error_estimate", result.inverse_error_estimate);
  io::add_number(description.result, "cost", result.cost);
  io::add_number(description.result, "weighted_error_estimate", result.weighted_error_estimate);
  io::add_number(description.result, "floor", result.floor);
  io::add_number(description.result, "smooth", result.smooth);
  return description;
}

}  // namespace specvmm
