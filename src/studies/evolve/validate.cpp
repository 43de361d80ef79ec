#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "equations/model.hpp"
#include "specvmm/errors.hpp"
#include "specvmm/evolve.hpp"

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
  if (model.domain_uses("t")) throw InvalidInput("domain", "the domain cannot move: it must not use t");
  check_times(evolution);
  const auto region = model.region(model.parameters());
  for (const std::vector<double>& probe : evolution.probes) {
    if (!region->contains(probe))
      throw InvalidInput("probe", fmt::format("({}) is not a point of the domain", fmt::join(probe, ", ")));
  }
  return region->bounds();
}

}  // namespace specvmm
