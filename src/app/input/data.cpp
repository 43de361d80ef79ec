#include "app/input/data.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <optional>

#include <algorithm>
#include "equations/parsed_problem.hpp"
#include "io/file.hpp"
#include "io/text/journal.hpp"

namespace specvmm::app {
namespace {

struct DataFunction : Function {
  std::uint64_t checksum;
};

std::uint64_t sum(const std::vector<double>& numbers) { return io::checksum(io::bytes_of(numbers)); }

std::uint64_t checksum_of(const io::GriddedData& data) {
  std::string sums = fmt::format("{} {}", data.has_coordinates, sum(data.values));
  for (const std::vector<double>& axis : data.axes) sums += fmt::format(" {}", sum(axis));
  return io::checksum(sums);
}

/// The problem's region; null if it depends on eps or on one of the varied names. Only its domain and
/// parameters need be complete.
std::shared_ptr<const geometry::Region> fixed_region(const Problem& problem,
                                                     std::vector<std::string> varied) {
  formula::Definitions definitions = equations::definitions_of(problem.parameters);
  for (const std::string& name : varied) definitions[name] = "1";
  definitions.erase("eps");
  varied.emplace_back("eps");
  formula::Scope scope(3, {{"eps", problem.eps}, {"t", 0}}, definitions);
  const equations::Domain domain(equations::split_domain(problem), scope);
  return std::ranges::any_of(varied, [&](const std::string& name) { return domain.uses(name); })
             ? nullptr
             : domain.region(scope.numbers());
}

}  // namespace

io::GriddedData load_data(const Value& value, const std::string& column, bool is_line,
                          const geometry::Region* region) {
  const auto* given = value.as<io::GriddedData>();
  io::GriddedData data =
      given != nullptr ? *given : io::read_data(trim(value.text()), value.option, column, is_line);
  region != nullptr ? fill_gaps(data, *region, value.option) : refuse_gaps(data, value.option);
  return data;
}

void add_data(Problem& problem, const Request& request, std::vector<std::string> varied) {
  for (const char* key : {"param", "fold"}) {
    if (request.has(key)) varied.push_back(trim(request.text(key)));
  }
  for (const Value* value : request.all_named(data_prefix)) {
    if (const auto* callable = value->as<Callable>()) {
      if (callable->arguments > problem.domain.size()) {
        problem.time_functions[value->name] = callable->function;
      } else {
        problem.functions[value->name] = callable->timeless();
      }
      continue;
    }
    const auto region = fixed_region(problem, varied);
    io::GriddedData data = load_data(*value, value->name, problem.domain.size() == 1, region.get());
    if (!region && !data.has_coordinates) {
      value->refuse(
          fmt::format("'{}' has no coordinates, so it spans the box, but the box varies. "
                      "Give it as rows of x,y[,z],value.",
                      data.source));
    }
    // A box that varies is checked by the function itself, as it is evaluated.
    std::vector<Bounds> covered = region ? region->bounds() : data.extent();
    covered.resize(problem.domain.size());
    const std::uint64_t checksum = checksum_of(data);
    problem.functions[value->name] =
        DataFunction{io::interpolate(std::move(data), covered, value->option), checksum};
  }
}

std::uint64_t data_checksum(const Function& function, const geometry::Region& region) {
  if (const auto* data = function.target<DataFunction>()) return data->checksum;
  constexpr std::size_t count = 1024;
  std::array<std::vector<double>, 3> points;
  for (int axis = 0; axis < region.dimension(); ++axis) {
    const Bounds span = region.is_curved() ? Bounds{-1, 1} : region.bounds()[axis];
    const double step = std::sqrt(std::array{2.0, 3.0, 5.0}[axis]);
    for (std::size_t i = 1; i <= count; ++i)
      points[axis].push_back(
          std::lerp(span.lower, span.upper, std::fmod(static_cast<double>(i) * step, 1.0)));
  }
  if (region.is_curved()) region.place(count, {points[0].data(), points[1].data(), points[2].data()});
  std::vector<double> values(count);
  function(count, {points[0].data(), points[1].data(), points[2].data()}, values.data());
  return sum(values);
}

}  // namespace specvmm::app
