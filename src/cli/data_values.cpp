#include "cli/data_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "cli/host.hpp"
#include "cli/text.hpp"
#include "formula/scope.hpp"
#include "io/journal.hpp"

namespace specvmm::cli {
namespace {

struct DataFunction : Function {
  std::uint64_t checksum;
};

std::uint64_t sum(const std::vector<double>& numbers) {
  return io::checksum({reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)});
}

std::uint64_t checksum_of(const io::GriddedData& data) {
  std::string sums = fmt::format("{} {}", data.has_coordinates, sum(data.values));
  for (const std::vector<double>& axis : data.axes) sums += fmt::format(" {}", sum(axis));
  return io::checksum(sums);
}

/// The problem's box, unless it depends on eps or on one of the varied names.
std::optional<std::vector<Bounds>> fixed_box(const Problem& problem, std::vector<std::string> varied) {
  formula::Definitions definitions;
  for (const auto& [name, value] : problem.parameters) definitions.emplace(name, value.text());
  for (const std::string& name : varied) definitions[name] = "1";
  definitions.erase("eps");
  varied.emplace_back("eps");
  formula::Scope scope(3, {{"eps", problem.eps}, {"t", 0}}, definitions);
  bool moves = false;
  const auto value_of = [&](const Expression& bound) {
    const formula::NodeId node = scope.parse(bound.text(), "domain", formula::Kind::scalar);
    const formula::Formula compiled(scope.graph(), node);
    moves |= std::ranges::any_of(varied, [&](const std::string& name) { return compiled.uses(name); });
    return compiled.value(scope.numbers());
  };
  std::vector<Bounds> box;
  for (const Interval& side : problem.domain) box.push_back({value_of(side.lower), value_of(side.upper)});
  return moves ? std::nullopt : std::optional(box);
}

}  // namespace

io::GriddedData load_data(const std::string& path, const std::string& option, const std::string& column) {
  const Host* host = Host::current();
  if (host == nullptr || !host->arrays.contains(path)) return io::read_data(path, option, column);
  try {
    return host->arrays.at(path)();
  } catch (const InvalidInput& error) {
    throw InvalidInput(option, error.reason());
  }
}

void add_data(Problem& problem, const Values& values, std::vector<std::string> varied) {
  const std::map<std::string, std::string> files = values.data_files();
  if (files.empty()) return;
  for (const char* key : {"param", "fold"}) {
    if (const std::string* name = values.find(key)) varied.push_back(trim(*name));
  }
  const std::optional<std::vector<Bounds>> box = fixed_box(problem, std::move(varied));
  for (const auto& [name, path] : files) {
    const std::string option = std::string(data_prefix) + name;
    if (problem.functions.contains(name)) throw InvalidInput(option, "the name is given twice");
    io::GriddedData data = load_data(path, option, name);
    if (!box && !data.has_coordinates) {
      throw InvalidInput(option,
                         fmt::format("'{}' has no coordinates, so it spans the box, but the box varies. "
                                     "Give it as rows of x,y[,z],value.",
                                     path));
    }
    // A box that varies is checked by the function itself, as it is evaluated.
    std::vector<Bounds> covered = box.value_or(data.extent());
    covered.resize(problem.domain.size());
    const std::uint64_t checksum = checksum_of(data);
    problem.functions[name] = DataFunction{io::interpolate(std::move(data), covered, option), checksum};
  }
}

std::uint64_t data_checksum(const Function& function, const std::vector<Bounds>& box) {
  if (const auto* data = function.target<DataFunction>()) return data->checksum;
  constexpr std::size_t count = 1024;
  std::array<std::vector<double>, 3> points;
  for (std::size_t axis = 0; axis < box.size(); ++axis) {
    const double step = std::sqrt(std::array{2.0, 3.0, 5.0}[axis]);
    for (std::size_t i = 1; i <= count; ++i)
      points[axis].push_back(
          std::lerp(box[axis].lower, box[axis].upper, std::fmod(static_cast<double>(i) * step, 1.0)));
  }
  std::vector<double> values(count);
  function(count, {points[0].data(), points[1].data(), points[2].data()}, values.data());
  return sum(values);
}

}  // namespace specvmm::cli
