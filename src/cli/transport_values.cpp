#include "cli/transport_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/data_values.hpp"
#include "cli/host.hpp"
#include "cli/problem_values.hpp"
#include "cli/text.hpp"
#include "equations/point_function.hpp"
#include "io/writers.hpp"

namespace specvmm::cli {
namespace {

using Points = std::array<const double*, 3>;

struct NamedData {
  std::string name;
  /// What errors are blamed on.
  std::string option;
  io::GriddedData data;
};

/// Whether the values change abruptly from point to point, by their fourth differences.
bool is_noisy(const io::GriddedData& data) {
  const std::vector<double>& v = data.values;
  const auto [least, greatest] = std::ranges::minmax(v);
  const double limit = 0.1 * std::max(greatest, greatest - least);
  std::size_t s = v.size();
  for (const std::vector<double>& axis : data.axes) {
    s /= axis.size();
    for (std::size_t i = 0; i < v.size(); ++i) {
      if (i / s % axis.size() + 4 >= axis.size()) continue;
      if (std::abs(v[i] - 4 * v[i + s] + 6 * v[i + 2 * s] - 4 * v[i + 3 * s] + v[i + 4 * s]) > limit)
        return true;
    }
  }
  return data.is_image;
}

/// A spline overshoots beside an edge or a zero, which must not make a density negative.
Function bounded(NamedData named, const std::vector<Bounds>& box, bool is_rough) {
  const auto [least, greatest] = std::ranges::minmax(named.data.values);
  const double low = is_rough ? least : least >= 0 ? 0 : -INFINITY;
  const double high = is_rough ? greatest : INFINITY;
  return [=, spline = io::interpolate(std::move(named.data), box, named.option)](
             std::size_t count, const Points& points, double* values) {
    spline(count, points, values);
    for (std::size_t i = 0; i < count; ++i) values[i] = std::clamp(values[i], low, high);
  };
}

void stand_in(std::size_t count, const Points& /*points*/, double* values) { std::fill_n(values, count, 1); }

/// Directly or through a parameter.
bool uses(const Transport& problem, const Density& density, const std::string& name) {
  bool is_called = false;
  std::map<std::string, Function> functions;
  for (const auto& entry : problem.functions) functions[entry.first] = stand_in;
  functions[name] = [&](std::size_t count, const Points& points, double* values) {
    is_called = true;
    stand_in(count, points, values);
  };
  const double origin = 0;
  double value = 0;
  equations::compile_function(density.formula, "", static_cast<int>(problem.domain.size()),
                              problem.parameters, functions)(1, {&origin, &origin, &origin}, &value);
  return is_called;
}

bool is_same(const std::vector<Bounds>& a, const std::vector<Bounds>& b) {
  return std::ranges::equal(a, b, [](const Bounds& p, const Bounds& q) {
    return std::abs(p.lower - q.lower) + std::abs(p.upper - q.upper) <= 1e-6 * (p.upper - p.lower);
  });
}

/// Spreads each data set over the box of the density that uses it.
void add_functions(Transport& problem, std::vector<NamedData> sets, bool has_domain, Report& report) {
  for (const NamedData& named : sets) {
    if (!problem.functions.emplace(named.name, stand_in).second)
      throw InvalidInput(named.option, fmt::format("the name '{}' is given twice", named.name));
  }
  const auto [source_box, target_box] = validate(problem);
  for (NamedData& named : sets) {
    const bool in_source = uses(problem, problem.source, named.name);
    const bool in_target = uses(problem, problem.target, named.name);
    if (!in_source && !in_target) {
      report.warn(fmt::format("neither density uses the data '{}'", named.name));
      continue;
    }
    const std::vector<Bounds>& box = in_source ? source_box : target_box;
    if (in_source && in_target && !named.data.has_coordinates && !is_same(source_box, target_box)) {
      throw InvalidInput(named.option,
                         "it has no coordinates, so it cannot span both boxes. Give the file a second name.");
    }
    if (named.data.has_coordinates && !has_domain && !is_same(named.data.extent(), box))
      report.warn(fmt::format("only the part of '{}' in the default box is used; --domain sets the box",
                              named.data.source));
    const bool is_rough = is_noisy(named.data);
    problem.source.is_noisy |= in_source && is_rough;
    problem.target.is_noisy |= in_target && is_rough;
    Function& function = problem.functions[named.name];
    function = bounded(std::move(named), box, is_rough);
  }
}

}  // namespace

bool is_data_path(const std::string& text) {
  const Host* host = Host::current();
  constexpr std::array extensions{".csv", ".tsv", ".txt", ".dat", ".npy", ".png", ".jpg", ".jpeg"};
  return std::ranges::count(extensions, io::extension_of(trim(text))) > 0 ||
         (host != nullptr && host->arrays.contains(text));
}

Transport read_transport(const Values& values, Report& report) {
  if (!values.has("source") && !values.has("target") && !values.has("target-domain"))
    throw InvalidInput("",
                       "nothing to move: give --source, --target or --case. See specvmm transport --help.");
  Transport problem;
  std::vector<NamedData> sets;
  for (const auto& [name, path] : values.data_files()) {
    const std::string option = std::string(data_prefix) + name;
    sets.push_back({name, option, load_data(path, option, name)});
  }
  for (const auto& [key, density] : {std::pair{"source", &problem.source}, {"target", &problem.target}}) {
    if (const auto* text = values.find("floor")) density->floor = to_number(*text, "floor");
    if (const auto* text = values.find("smooth")) density->smooth = to_number(*text, "smooth");
    const std::string* text = values.find(key);
    if (text == nullptr) continue;
    density->formula = *text;
    if (!is_data_path(*text)) continue;
    sets.push_back({std::string(key) + "_data", key, load_data(trim(*text), key, key)});
    density->formula = sets.back().name;
  }
  if (const auto* text = values.find("target-domain"))
    problem.target_domain = to_domain(*text, "target-domain");
  if (const auto* text = values.find("domain")) {
    problem.domain = to_domain(*text, "domain");
  } else if (problem.target_domain.size() == 3 || (!sets.empty() && sets.front().data.axes.size() == 3)) {
    problem.domain.resize(3);
  }
  problem.is_inverse = values.has("inverse");
  for (const auto& [name, text] : values.parameters()) problem.parameters.emplace(name, text);
  if (const Host* host = Host::current()) problem.functions = host->functions;
  add_functions(problem, std::move(sets), values.has("domain") || values.has("target-domain"), report);
  return problem;
}

}  // namespace specvmm::cli
