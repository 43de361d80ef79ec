#include "refinement/degree_schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tuning/refinement.hpp"

namespace specvmm::refinement {

double DegreeSchedule::add(geometry::Field field) {
  const double change = field_ ? distance(field, *field_) : 0;
  const bool ends_matter =
      !are_maps_frozen_ && (!field_ || change < tuning::kinked_change * tail() * field.range());
  tails_ = field.tails();
  for (spectral::Tail& tail : tails_) tail = ends_matter ? tail : spectral::Tail{tail.size(), tail.size()};
  field_ = std::move(field);
  return change;
}

bool DegreeSchedule::is_at_fixed_degree() const {
  const Resolution now = field_->resolution();
  return !fixed_.empty() && with_degrees(now, fixed_) == now;
}

std::optional<Resolution> DegreeSchedule::retreat(Resolution failed) {
  if (!field_) return std::nullopt;
  are_maps_frozen_ = true;
  const Resolution milder = with_degrees(field_->resolution(), spectral::degrees(failed));
  return milder != failed ? std::optional(milder) : std::nullopt;
}

// The steps are the fixed degrees divided by powers of the usual growth, so that each is a full one.
Resolution DegreeSchedule::towards_fixed() const {
  const Resolution now = field_->resolution();
  const auto step = [&](int below) {
    Resolution resolution = with_degrees(now, fixed_);
    for (spectral::AxisSpec& axis : resolution)
      axis.degree =
          std::max(lowest_degree, static_cast<int>(axis.degree / std::pow(tuning::degree_growth, below)));
    return resolution;
  };
  int below = 0;
  while (mean_degree(step(below + 1)) > 1.2 * mean_degree(now)) ++below;
  Resolution next = step(below);
  for (std::size_t a = 0; a < next.size(); ++a)
    next[a].map = next[a].degree > now[a].degree ? next_map(now[a].map, tails_[a]) : spectral::AxisMap{};
  return next;
}

Decision DegreeSchedule::next(const ErrorEstimator& estimator, double goal) {
  if (is_at_fixed_degree()) fixed_.clear();
  if (!fixed_.empty()) return {towards_fixed()};
  if (estimator.is_established() && estimator.is_at_noise()) return {{}, "rounding allows no better"};
  if (estimator.is_drowned(goal))
    return {{}, "rounding, quadrature or smoothing of the data allows no better"};
  const std::optional<Resolution> resolution = finer(field_->resolution(), tails_);
  if (!resolution) return {{}, "the degree is at its limit"};
  const std::size_t space = resolution->size() - 2;
  if (node_count(*resolution) > tuning::costly_nodes[space] &&
      estimator.degree_for(goal) > 2 * tuning::highest_degree[space])
    return {{}, "at the rate that the error falls, it would take a degree far beyond the limit"};
  return {resolution};
}

}  // namespace specvmm::refinement
