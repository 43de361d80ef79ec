#include "studies/evolve/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "data/projection.hpp"
#include "geometry/box.hpp"
#include "refinement/resolution.hpp"
#include "specvmm/errors.hpp"

namespace specvmm {
namespace {

void check_positive(const std::optional<double>& value, const std::string& option) {
  if (value && !(*value > 0 && std::isfinite(*value))) {
    throw InvalidInput(option, fmt::format("must be positive and finite, not {}", *value));
  }
}

void check_times(const Evolution& evolution) {
  constexpr std::size_t most_snapshots = 10000;
  constexpr double most_steps = 1e7;
  check_positive(evolution.end_time, "T");
  check_positive(evolution.dt, "dt");
  if (!evolution.end_time && !evolution.until_steady)
    throw InvalidInput("T", "give the end time, or ask for until-steady");
  if (evolution.scheme != Scheme::esdirk3 && !evolution.dt)
    throw InvalidInput("dt", "this scheme has no error control, so it needs a step");
  if (evolution.dt && evolution.end_time && *evolution.end_time / *evolution.dt > most_steps) {
    throw InvalidInput("dt", fmt::format("it would take more than {:g} steps", most_steps));
  }
  if (evolution.times.size() > most_snapshots)
    throw InvalidInput("times", fmt::format("give at most {}", most_snapshots));
  for (const double t : evolution.times) {
    if (!(t >= 0 && std::isfinite(t) && t <= evolution.end_time.value_or(t))) {
      throw InvalidInput("times", fmt::format("{} is not between 0 and the end time", t));
    }
  }
}

}  // namespace

std::vector<Bounds> validate(const Problem& problem, const Evolution& evolution) {
  if (problem.eps < 0)
    throw InvalidInput("eps", "a negative eps would make the equation run backward in time");
  const equations::Model model(problem, true, evolution.initial);
  if (model.box_uses("t")) throw InvalidInput("domain", "the box cannot move: its bounds must not use t");
  check_times(evolution);
  const auto region = model.region(model.parameters());
  for (const std::vector<double>& probe : evolution.probes) {
    if (!region->contains(probe))
      throw InvalidInput("probe", fmt::format("({}) is not a point of the box", fmt::join(probe, ", ")));
  }
  return region->bounds();
}

namespace studies {

void compare_initial_with_g(Study& study) {
  const equations::Model& model = study.model();
  const data::RegionFunction initial(model.initial(), model.parameters(), study.region());
  const data::RegionFunction g(model.g(), model.parameters(), study.region());
  const spectral::Coordinates points(model.dimension(), spectral::evenly_spaced({-1, 1}, 24));
  const auto [low, high] = std::ranges::minmax(initial.sample(points));
  double worst = 0.1 * study.settings().tol * (high - low) + 1e-14 * std::max(-low, high);
  std::optional<spectral::Point> where;
  for (int a = 0; a < model.dimension(); ++a) {
    spectral::Coordinates faces = points;
    faces[a] = {-1, 1};
    Vector gap = initial.sample(faces);
    combine(1, gap, -1, g.sample(faces), gap);
    for (std::size_t i = 0; i < gap.size(); ++i) {
      if (!(std::abs(gap[i]) > worst)) continue;
      worst = std::abs(gap[i]);
      where = spectral::point_at(faces, i);
    }
  }
  if (!where) return;
  study.warn(fmt::format(
      "The initial data disagrees with g: at {} it is {:.6g}, and g is {:.6g}. g holds from t = 0 on, "
      "so u starts with a jump.",
      study.region().describe(*where), initial(*where), g(*where)));
}

// The residual of a fixed u on a tiny grid depends on time through all of the data at once.
Forcing survey_forcing(const Study& study, double end) {
  const equations::Model& model = study.model();
  if (!(model.equation_uses("t") || model.g().uses("t") || model.bc_value().uses("t"))) return {};
  if (!std::isfinite(end)) return {.moves = true, .may_jump = true};
  galerkin::State state = study.target();
  const galerkin::ProblemData sampled(model, state.parameters, 0);
  galerkin::EllipticSystem system(
      sampled, refinement::with_degrees(Resolution(model.dimension()), {model.dimension() == 2 ? 7 : 5}), {},
      state);
  Vector x(system.size());
  Vector weights(x.size());
  Vector residual(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) weights[i] = 1.5 + std::sin(static_cast<double>(i * i));
  scale(1e-3, weights, x);
  std::pair<double, double> range{INFINITY, -INFINITY};
  std::mutex mutex;
  const data::Survey survey =
      data::survey(1, [&](std::size_t count, const formula::Points& s, double* values) {
        const std::lock_guard lock(mutex);
        for (std::size_t i = 0; i < count; ++i) {
          state.parameters.at("t") = geometry::coordinate({0, end}, s[0][i]);
          system.set(state);
          system.evaluate(x, residual);
          values[i] = dot(weights, residual) / static_cast<double>(x.size());
          range = {std::fmin(range.first, values[i]), std::fmax(range.second, values[i])};
        }
      });
  const double effect = end * (range.second - range.first);
  return {end / (survey.rough ? 200 : std::max(survey.degree[0], 2)), std::isfinite(effect) ? effect : 0,
          true, survey.rough};
}

}  // namespace studies
}  // namespace specvmm
