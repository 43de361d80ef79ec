#include "app/input/densities.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "app/input/data.hpp"
#include "app/input/problem.hpp"
#include "equations/domain.hpp"
#include "equations/parsed_problem.hpp"
#include "io/file.hpp"

namespace specvmm::app {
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
Function bounded(NamedData set, const std::vector<Bounds>& box, bool is_rough) {
  const auto [least, greatest] = std::ranges::minmax(set.data.values);
  const double low = is_rough ? least : least >= 0 ? 0 : -INFINITY;
  const double high = is_rough ? greatest : INFINITY;
  return [=, spline = io::interpolate(std::move(set.data), box, set.option)](
             std::size_t count, const Points& points, double* values) {
    spline(count, points, values);
    for (std::size_t i = 0; i < count; ++i) values[i] = std::clamp(values[i], low, high);
  };
}

void stand_in(std::size_t count, const Points& /*points*/, double* values) { std::fill_n(values, count, 1); }

/// Directly or through a parameter.
bool uses(Transport problem, const Density& density, const std::string& name) {
  bool is_called = false;
  for (auto& entry : problem.functions) entry.second = stand_in;
  problem.functions[name] = [&](std::size_t count, const Points& points, double* values) {
    is_called = true;
    stand_in(count, points, values);
  };
  const double origin = 0;
  double value = 0;
  equations::compile_function(density.formula, "", static_cast<int>(problem.domain.size()),
                              problem.parameters, problem.functions)(1, {&origin, &origin, &origin}, &value);
  return is_called;
}

bool is_same(const std::vector<Bounds>& a, const std::vector<Bounds>& b) {
  return std::ranges::equal(a, b, [](const Bounds& p, const Bounds& q) {
    return std::abs(p.lower - q.lower) + std::abs(p.upper - q.upper) <= 1e-6 * (p.upper - p.lower);
  });
}

/// Spreads each data set over the box of the density that uses it.
void add_functions(Transport& problem, std::vector<NamedData> sets, bool has_domain, Report& report) {
  for (const NamedData& set : sets) {
    if (!problem.functions.emplace(set.name, stand_in).second)
      throw InvalidInput(set.option, fmt::format("the name '{}' is given twice", set.name));
  }
  const auto [source_box, target_box] = validate(problem);
  for (NamedData& set : sets) {
    const bool in_source = uses(problem, problem.source, set.name);
    const bool in_target = uses(problem, problem.target, set.name);
    if (!in_source && !in_target) {
      report.warn(fmt::format("neither density uses the data '{}'", set.name));
      continue;
    }
    const std::vector<Bounds>& box = in_source ? source_box : target_box;
    if (in_source && in_target && !set.data.has_coordinates && !is_same(source_box, target_box)) {
      throw InvalidInput(set.option,
                         "it has no coordinates, so it cannot span both boxes. Give the file a second name.");
    }
    if (set.data.has_coordinates && !has_domain && !is_same(set.data.extent(), box))
      report.warn(fmt::format("only the part of '{}' in the default box is used; --domain sets the box",
                              set.data.source));
    const bool is_rough = is_noisy(set.data);
    problem.source.is_noisy |= in_source && is_rough;
    problem.target.is_noisy |= in_target && is_rough;
    Function& function = problem.functions[set.name];
    function = bounded(std::move(set), box, is_rough);
  }
}

}  // namespace

bool is_data(const Value& density) {
  constexpr std::array extensions{".csv", ".tsv", ".txt", ".dat", ".npy", ".npz", ".png", ".jpg", ".jpeg"};
  return density.as<io::GriddedData>() != nullptr ||
         std::ranges::count(extensions, io::extension_of(trim(density.text()))) > 0;
}

Transport read_transport(const Request& request, Report& report) {
  if (!request.has("source") && !request.has("target") && !request.has("target-domain"))
    throw InvalidInput("",
                       "nothing to move: give --source, --target or --case. See specvmm transport --help.");
  Transport problem;
  std::vector<NamedData> sets;
  for (const Value* value : request.all_named(data_prefix)) {
    if (const auto* callable = value->as<Callable>()) {
      problem.functions[value->name] = callable->timeless();
    } else {
      sets.push_back({value->name, value->option, load_data(*value, value->name)});
    }
  }
  for (const auto& [key, density] : {std::pair{"source", &problem.source}, {"target", &problem.target}}) {
    if (const Value* value = request.find("floor")) density->floor = value->number();
    if (const Value* value = request.find("smooth")) density->smooth = value->number();
    const Value* value = request.find(key);
    if (value == nullptr) continue;
    if (is_data(*value)) sets.push_back({std::string(key) + "_data", key, load_data(*value, key)});
    density->formula = is_data(*value) ? sets.back().name : value->formula();
  }
  const auto read_region = [](const Value& value, std::string& shape, std::vector<Interval>& box) {
    equations::is_shape(value.text()) ? void(shape = value.text()) : void(box = value.box());
  };
  if (const Value* value = request.find("target-domain"))
    read_region(*value, problem.target_shape, problem.target_domain);
  if (const Value* value = request.find("domain")) {
    read_region(*value, problem.shape, problem.domain);
  } else if (!problem.target_domain.empty() || !sets.empty()) {
    problem.domain.resize(
        std::max(problem.target_domain.size(), sets.empty() ? 0 : sets.front().data.axes.size()));
  }
  problem.periodic = fmt::format("{}", fmt::join(request.texts("periodic"), ","));
  problem.is_inverse = request.has("inverse");
  problem.parameters = read_parameters(request);
  add_functions(problem, std::move(sets), request.has("domain") || request.has("target-domain"), report);
  return problem;
}

}  // namespace specvmm::app
