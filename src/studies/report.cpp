#include "studies/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/region_function.hpp"
#include "geometry/box.hpp"
#include "spectral/tabulate.hpp"
#include "specvmm/errors.hpp"
#include "studies/ellipticity.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::studies {
namespace {

using geometry::Field;
using spectral::Coordinates;

/// A second derivative as a difference over a twentieth of the domain, which averages out a polynomial's
/// ripples.
Vector second_difference(const Field& field, const Coordinates& positions, int a, int b) {
  const geometry::Region& region = field.region();
  const auto step = [&](int axis) {
    return 0.025 * (region.is_straight(axis) ? region.length(axis) : region.shortest());
  };
  Vector sum;
  for (const int corner : {0, 1, 2, 3}) {
    const int along_a = corner % 2 == 0 ? 1 : -1;
    const int along_b = corner / 2 == 0 ? 1 : -1;
    const auto moved = [&](auto points) {
      for (double& x : points[a]) x += along_a * step(a);
      for (double& x : points[b]) x += along_b * step(b);
      return points;
    };
    sum.resize(spectral::shape_of(positions).size());
    Vector values = sum;
    if (region.is_curved()) {
      const std::vector<Vector> points = moved(region.points(positions));
      sample_scattered(field, {points.begin(), points.end()}, {}, values);
    } else {
      values = field.sample(moved(geometry::Box(region.bounds()).lines(positions)));
    }
    combine(1, sum, along_a * along_b / (4 * step(a) * step(b)), values, sum);
  }
  return sum;
}

std::pair<double, double> hessian_range(const Field& field) {
  const int dimension = field.mesh().dimension();
  Coordinates positions;
  for (int a = 0; a < dimension; ++a) {
    const Bounds span =
        is_round(field.region().role(a)) ? own_positions(field.region().role(a)) : Bounds{-0.7, 0.7};
    positions.push_back(spectral::evenly_spaced(span, dimension < 3 ? 15 : 9));
  }
  const double degree = field.mesh().highest_degree();
  const bool ripples = degree > 30 && field.tail() * degree * degree > 1e-3;
  const auto [least, greatest] = outer_eigenvalues(dimension, [&](int a, int b) {
    return ripples ? second_difference(field, positions, a, b)
                   : field.at_positions(positions, geometry::orders_of(a, b));
  });
  return {std::ranges::min(least), std::ranges::max(greatest)};
}

double error_against(const Field& field, const formula::Formula& exact,
                     const formula::Parameters& parameters) {
  const int dimension = field.mesh().dimension();
  const Coordinates positions(dimension,
                              spectral::evenly_spaced({-1, 1}, std::array{1001, 101, 41}[dimension - 1]));
  Vector error = data::RegionFunction(exact, parameters, field.region()).sample(positions);
  const auto bad = std::ranges::find_if(error, [](double value) { return !std::isfinite(value); });
  if (bad != error.end()) {
    throw InvalidInput("exact", "its value is not finite at " + field.region().describe(spectral::point_at(
                                                                    positions, bad - error.begin())));
  }
  combine(1, error, -1, field.at_positions(positions), error);
  return max_abs(error);
}

}  // namespace

void describe(const Field& field, const equations::Model& model, const formula::Parameters& parameters,
              Result& result) {
  const DeadlineScope none({});
  result.solution = SolutionAccess::make(field);
  result.degree = result.solution->degree();
  std::tie(result.min_u, result.max_u) = extremes(field);
  std::tie(result.min_eigenvalue, result.max_eigenvalue) = hessian_range(field);
  if (model.exact()) result.max_error = error_against(field, *model.exact(), parameters);
}

void conclude(const solvers::Job& job, std::string obstacle, double size, const std::string& size_name,
              Result& result, double exempt) {
  const double tol = job.settings().tol;
  const double error = result.error_estimate;
  // A constant has no range, but still some rounding.
  const double rounding = size == 0 ? 1e-14 * std::abs(result.max_u) : 0;
  const bool meets = error - (job.settings().degree.empty() ? exempt : error) <= tol * size + rounding;
  const bool has_a_digit = error <= size + rounding;
  if (job.is_cut()) obstacle = job.interruption();
  if (obstacle.empty() && !(meets && has_a_digit))
    obstacle = meets ? "the degree or the step that was fixed leaves no digit right"
                     : "refining further does not help";
  result.status = obstacle.empty() ? Status::converged : Status::unresolved;
  result.message =
      obstacle.empty()        ? ""
      : !std::isfinite(error) ? fmt::format("There is an answer, but no error estimate: {}.", obstacle)
      : error <= tol * size
          ? fmt::format("The error seems to meet the tolerance, but a further check could not be made: {}.",
                        obstacle)
          : fmt::format("The error estimate is {:.1e}{}, against the tolerance {:g}: {}.",
                        size > 0 ? error / size : error, size > 0 ? " of " + size_name : "", tol, obstacle);
}

void report_imbalance(const solvers::Job& job, const std::optional<continuation::Imbalance>& imbalance,
                      double size, Result& result) {
  if (!imbalance) return;
  result.imbalance = imbalance->value;
  const double doubt =
      imbalance->error + imbalance->unit * std::max(job.settings().tol * size, result.error_estimate);
  if (!(std::abs(imbalance->value) > doubt)) return;
  result.status = Status::no_solution;
  result.message = fmt::format(
      "The sources and what flows through the sides do not balance: the imbalance is {:.6g}. Nothing fixes "
      "the constant in u, so the answer that is given has mean zero, and solves F = {:.6g} in place of F = "
      "0.",
      imbalance->value, imbalance->value);
}

void report_turning(const continuation::Turning& turning, const galerkin::State& target, Result& result) {
  result.status = Status::no_solution;
  result.critical = turning.value;
  result.critical_parameter = turning.parameter;
  result.error_estimate = turning.error;
  const auto asked = target.parameters.find(turning.parameter);
  result.message = fmt::format(
      "{} {} = {:.5g}{} and does not reach {} = {:g}.",
      turning.is_end ? "This branch of solutions ends at" : "This branch of solutions turns back at",
      turning.parameter, turning.value,
      turning.parameter == "eps" ? "" : fmt::format(" for eps = {:g},", target.viscosity), turning.parameter,
      asked == target.parameters.end() ? 1.0 : asked->second);
  if (turning.is_end) result.message += " The slope at the boundary becomes infinite there.";
  if (turning.followed_to)
    result.message += fmt::format(" It was followed back to {:.3g}, and does not come forward again by then.",
                                  *turning.followed_to);
}

}  // namespace specvmm::studies

double specvmm::Result::error_at(const std::vector<double>& point) const {
  if (!solution || critical) return INFINITY;
  if (!solution->contains(point)) throw InvalidInput("", "the point is not in the solution's domain");
  const std::shared_ptr<const geometry::Region> region = SolutionAccess::region(*solution);
  spectral::Point padded{};
  std::ranges::copy(point, padded.begin());
  const double depth = region->depth(region->locate(padded).position);
  for (int k = 0; k < std::ssize(inner_errors); ++k) {
    if (depth >= std::ldexp(1, -k - 2)) return inner_errors[k];
  }
  return error_estimate;
}
