#include "io/formats/fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/suggest.hpp"
#include "formula/symmetric.hpp"
#include "spectral/tabulate.hpp"
#include "specvmm/errors.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::io {
namespace {

using Column = std::vector<double>;
using Names = std::vector<std::string>;
/// xx, yy, zz, xy, xz, yz.
using Hessian = std::array<double, 6>;

bool contains(const Names& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

/// The fields that a name stands for: those of a group, or itself.
Names members(const std::string& name, int dimension) {
  Names all;
  for (const char axis : std::string("xyz", dimension)) {
    if (name == "gradient" || name == "map")
      all.push_back((name == "map" ? "map_" : "u") + std::string{axis});
    for (char other = axis; name == "hessian" && other < 'x' + dimension; ++other)
      all.push_back({'u', axis, other});
  }
  if (!all.empty()) return all;
  if (name == "eigenvalues") return {"lmin", "lmax"};
  return {name};
}

Names known_names(int dimension) {
  Names names{"u"};
  for (const char* group : {"gradient", "hessian", "eigenvalues", "map"}) {
    for (const std::string& member : members(group, dimension)) names.push_back(member);
    names.emplace_back(group);
  }
  names.insert(names.end(), {"lap", "det", "exact", "error"});
  return names;
}

void check_name(const std::string& name, int dimension, bool has_exact) {
  if (!has_exact && (name == "exact" || name == "error")) {
    throw InvalidInput("fields", fmt::format("'{}' needs a known solution; give --exact", name));
  }
  const Names known = known_names(dimension);
  if (contains(known, name)) return;
  if (contains(known_names(3), name)) {
    throw InvalidInput("fields",
                       fmt::format("'{}' needs a {}-D domain", name, contains(known_names(2), name) ? 2 : 3));
  }
  throw InvalidInput("fields", fmt::format("unknown field '{}'.{} The fields are {}.", name,
                                           suggestion(name, known), fmt::join(known, ", ")));
}

/// Computes each field on one grid at most once.
class Sampler {
 public:
  Sampler(const Solution& solution, const Function& exact, const Grid& grid, bool is_fitted)
      : solution_(solution), exact_(exact), grid_(grid), is_fitted_(is_fitted), count_(point_count(grid)) {}

  const Column& field(const std::string& name) {
    const auto found = columns_.find(name);
    return found != columns_.end() ? found->second : columns_.emplace(name, compute(name)).first->second;
  }

 private:
  Column compute(const std::string& name) {
    const int d = solution_.dimension();
    if (name == "exact") return exact();
    if (name == "error") return error();
    if (name == "lap") return of_hessian([](const Hessian& h) { return h[0] + h[1] + h[2]; });
    if (name == "det") return of_hessian([d](const Hessian& h) { return formula::determinant_of(d, h); });
    if (name == "lmin" || name == "lmax") {
      const int which = name == "lmin" ? 0 : d - 1;
      return of_hessian([=](const Hessian& h) { return formula::eigenvalues(d, h)[which]; });
    }
    std::array<int, 3> orders{};
    for (const char axis : name.substr(name.starts_with("map_") ? 4 : 1)) ++orders.at(axis - 'x');
    if (!is_fitted_) return solution_.sample(grid_, orders);
    const Vector values = SolutionAccess::field(solution_).at_positions(grid_, orders);
    return {values.begin(), values.end()};
  }

  Column of_hessian(const std::function<double(const Hessian&)>& function) {
    const Names names{"uxx", "uyy", "uzz", "uxy", "uxz", "uyz"};
    const Names present = members("hessian", solution_.dimension());
    std::array<const double*, 6> entries{};
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (contains(present, names[k])) entries[k] = field(names[k]).data();
    }
    Column values(count_);
    for (std::size_t i = 0; i < count_; ++i) {
      Hessian hessian{};
      for (std::size_t k = 0; k < entries.size(); ++k) hessian[k] = entries[k] != nullptr ? entries[k][i] : 0;
      values[i] = std::isnan(hessian[0]) ? hessian[0] : function(hessian);
    }
    return values;
  }

  /// It is asked only where there is a solution.
  Column exact() {
    std::vector<Vector> points =
        is_fitted_ ? SolutionAccess::region(solution_)->points(grid_) : std::vector<Vector>();
    for (int a = 0; a < solution_.dimension() && !is_fitted_; ++a)
      points.push_back(spectral::spread_along(a, grid_));
    Column values = SolutionAccess::region(solution_)->is_curved() ? field("u") : Column(count_);
    std::size_t count = 0;
    for (std::size_t i = 0; i < count_; count += std::isnan(values[i++]) ? 0 : 1) {
      for (Vector& coordinate : points) coordinate[count] = coordinate[i];
    }
    points.resize(3);
    Column inside(count);
    if (count > 0) exact_(count, {points[0].data(), points[1].data(), points[2].data()}, inside.data());
    for (std::size_t i = count_; i-- > 0;) values[i] = std::isnan(values[i]) ? values[i] : inside[--count];
    return values;
  }

  Column error() {
    Column values = field("u");
    std::ranges::transform(values, field("exact"), values.begin(), std::minus<>());
    return values;
  }

  const Solution& solution_;
  const Function& exact_;
  const Grid& grid_;
  bool is_fitted_;
  std::size_t count_;
  std::map<std::string, Column> columns_;
};

}  // namespace

Names select_fields(const Names& names, int dimension, bool has_exact) {
  Names fields{"u"};
  for (const std::string& name : names) {
    check_name(name, dimension, has_exact);
    for (const std::string& member : members(name, dimension)) {
      if (!contains(fields, member)) fields.push_back(member);
    }
  }
  return fields;
}

std::vector<Column> sample_fields(const Solution& solution, const Function& exact, const Names& fields,
                                  const Grid& grid, bool is_fitted) {
  Sampler sampler(solution, exact, grid, is_fitted);
  std::vector<Column> columns;
  for (const std::string& name : fields) columns.push_back(sampler.field(name));
  return columns;
}

}  // namespace specvmm::io
