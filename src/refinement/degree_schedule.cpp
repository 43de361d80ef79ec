#include "refinement/degree_schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tuning/refinement.hpp"

namespace specvmm::refinement {

double DegreeSchedule::add(geometry::Field field) {
  changes_[0] = changes_[1];
  changes_[1] =
      field_ ? geometry::by_depth(field.mesh(), difference(field, *field_)) : geometry::DepthProfile{};
  const double change = changes_[1].back();
  const bool ends_matter =
      maps_ != Maps::frozen && (!field_ || change < tuning::kinked_change * tail() * field.range());
  const double before =
      field_ ? tail() * std::pow(mean_degree(field_->resolution()) / mean_degree(field.resolution()),
                                 tuning::singular_tail_order)
             : INFINITY;
  tails_ = field.tails();
  is_singular_ = tail() > before;
  has_graded_ |= field.mesh().is_graded();
  for (int a = 0; a < std::ssize(tails_) && !ends_matter; ++a) {
    spectral::Tail& tail = tails_[a];
    // The centre of a disc weighs so little that an error there is always far above its tail.
    const bool is_central = maps_ != Maps::frozen &&
                            field.mesh().axis(a).spec().role == spectral::Role::diameter &&
                            std::abs(2 * tail.top - field.mesh().axis(a).degree()) < 8;
    if (!is_central) tail = {{tail.size(), tail.size()}, tail.size(), 0, 1, tail.top};
  }
  field_ = std::move(field);
  return change;
}

geometry::DepthProfile DegreeSchedule::shares() const {
  geometry::DepthProfile largest{};
  for (const geometry::DepthProfile& change : changes_) {
    for (std::size_t k = 0; k < change.size(); ++k)
      largest[k] = std::max(largest[k], change.back() > 0 ? change[k] / change.back() : 1);
  }
  return largest;
}

bool DegreeSchedule::refocuses(const Resolution& resolution) const {
  const auto width = [](const spectral::AxisSpec& axis) {
    return std::pair(axis.map.width, axis.breaks.size());
  };
  return field_ && !std::ranges::equal(resolution, field_->resolution(), {}, width, width);
}

bool DegreeSchedule::is_at_fixed_degree() const {
  const Resolution now = field_->resolution();
  return !fixed_.empty() && with_degrees(now, fixed_) == now;
}

std::optional<Resolution> DegreeSchedule::retreat(const Resolution& failed) {
  if (!field_) return std::nullopt;
  maps_ = Maps::frozen;
  const Resolution milder = with_degrees(field_->resolution(), spectral::degrees(failed));
  return milder != failed ? std::optional(milder) : std::nullopt;
}

// The steps are the fixed degrees divided by powers of the usual growth, so that each is a full one.
Resolution DegreeSchedule::towards_fixed() const {
  const Resolution now = field_->resolution();
  const auto step = [&](int below) {
    Resolution resolution = with_degrees(now, fixed_);
    for (spectral::AxisSpec& axis : resolution)
      axis.degree = axis.allowed(
          std::max(lowest_degree, static_cast<int>(axis.degree / std::pow(tuning::degree_growth, below))));
    return resolution;
  };
  int below = 0;
  while (mean_degree(step(below + 1)) > 1.2 * mean_degree(now)) ++below;
  Resolution next = step(below);
  for (std::size_t a = 0; a < next.size(); ++a)
    next[a].map = next[a].degree > now[a].degree || maps_ == Maps::frozen
                      ? next_map(now[a], tails_[a],
                                 may_grade() && std::ranges::max(fixed_) <= tuning::highest_graded_degree / 2)
                      : spectral::AxisMap{};
  return next;
}

Decision DegreeSchedule::next(const ErrorEstimator& estimator, double goal) {
  if (is_at_fixed_degree()) fixed_.clear();
  if (!fixed_.empty()) return {towards_fixed()};
  if (estimator.is_established() && estimator.is_at_noise()) return {{}, "rounding allows no better"};
  if (estimator.is_drowned(goal))
    return {{}, "rounding, quadrature or smoothing of the data allows no better"};
  std::optional<Resolution> resolution = finer(field_->resolution(), tails_, may_grade());
  if (!resolution) return {{}, "the degree is at its limit"};
  for (int a = 0; a < std::ssize(tails_) && maps_ >= Maps::focused && is_singular_; ++a) {
    const spectral::AxisMap map = focused(field_->mesh().axis(a).spec(), tails_[a]);
    if (map.width > 0) (*resolution)[a].map = map;
    if (!(*resolution)[a].breaks.empty())
      (*resolution)[a] = split_at_peak((*resolution)[a], field_->mesh().axis(a), tails_[a]);
  }
  // The first graded level is not comparable with those before it, and needs no higher degree to be better.
  if (!has_graded_ && spectral::is_graded(*resolution))
    return {with_degrees(*resolution, spectral::degrees(field_->resolution()))};
  const std::size_t space = resolution->size() - 1;
  const bool is_graded = spectral::is_graded(*resolution);
  if (node_count(*resolution) > (is_graded ? tuning::costly_graded_nodes : tuning::costly_nodes)[space] &&
      estimator.degree_for(goal) >
          2 * (is_graded ? tuning::highest_graded_degree : tuning::highest_degree[space]))
    return {{}, "at the rate that the error falls, it would take a degree far beyond the limit"};
  return {resolution};
}

}  // namespace specvmm::refinement
