#include "studies/ladder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "spectral/spectrum.hpp"

namespace specvmm::studies {

Ladder::Ladder(Job& job, int dimension, bool obey_degree) : job_(job), started_(job.seconds()) {
  const Settings& settings = job.settings();
  if (obey_degree && !settings.degree.empty()) {
    fixed_ = fixed_resolution(settings.degree, dimension, settings.basis);
  }
}

double Ladder::add(spectral::Field field) {
  const double distance = field_ ? max_abs(spectral::difference(field, field_->on(field.grid()))) : 0;
  // An error far above the tail comes from kinks in F, which packing nodes at the ends only makes worse.
  const bool tail_matters =
      !are_maps_frozen_ && (!field_ || distance < 8 * spectral::largest(tails_) * field.range());
  tails_ = spectral::tails(field);
  for (spectral::Tail& tail : tails_) tail = tail_matters ? tail : spectral::Tail{tail.size(), tail.size()};
  field_ = std::move(field);
  seconds_taken_ = job_.seconds() - started_;
  return distance;
}

Convergence::Level Ladder::level(double difference, double noise) const {
  return {std::pow(node_count(field_->grid().resolution()), 1.0 / field_->grid().dimension()), difference,
          spectral::largest(tails_), field_->range(), noise};
}

bool Ladder::is_at_fixed_degree() const {
  return fixed_ && spectral::degrees(*fixed_) == spectral::degrees(field_->grid().resolution());
}

std::optional<Resolution> Ladder::retreat(Resolution failed) {
  if (!field_) return std::nullopt;
  bool differs = false;
  for (int a = 0; a < std::ssize(failed); ++a) {
    const spectral::AxisMap map = field_->grid().axis(a).spec().map;
    differs = std::exchange(failed[a].map, map) != map || differs;
  }
  are_maps_frozen_ = true;
  return differs ? std::optional(failed) : std::nullopt;
}

std::optional<Resolution> Ladder::stop(std::string why) {
  obstacle_ = std::move(why);
  return std::nullopt;
}

std::optional<Resolution> Ladder::next(const Convergence& convergence, double goal) {
  const spectral::Grid& grid = field_->grid();
  started_ = job_.seconds();
  if (is_at_fixed_degree()) fixed_.reset();
  if (fixed_) {
    // The rungs are the fixed degrees divided by powers of 1.4, so that each step is a full one.
    const auto rung = [&](int below) {
      Resolution resolution = *fixed_;
      for (auto& axis : resolution)
        axis.degree = std::max(4, static_cast<int>(axis.degree / std::pow(1.4, below)));
      return resolution;
    };
    int below = 0;
    while (node_count(rung(below + 1)) > std::pow(1.2, grid.dimension()) * node_count(grid.resolution()))
      ++below;
    Resolution resolution = rung(below);
    for (int a = 0; a < grid.dimension(); ++a) {
      const spectral::AxisSpec& now = grid.axis(a).spec();
      if (resolution[a].degree > now.degree) resolution[a].map = next_map(now.map, tails_[a]);
    }
    return resolution;
  }
  if (convergence.is_established() && convergence.is_at_noise()) return stop("rounding allows no better");
  if (convergence.is_drowned(goal))
    return stop("rounding, quadrature or smoothing of the data allows no better");
  std::optional<Resolution> resolution = finer(grid, tails_);
  if (!resolution) return stop("the degree is at its limit");

  const double nodes = node_count(*resolution);
  const bool is_costly = nodes > (grid.dimension() == 2 ? 7e4 : 3e5);
  if (is_costly && convergence.degree_for(goal) > 2 * highest_degree(grid.dimension())) {
    return stop("at the rate that the error falls, it would take a degree far beyond the limit");
  }
  const double growth = std::pow(nodes / node_count(grid.resolution()), 1 + 1.0 / grid.dimension());
  if (convergence.count() > 1 && growth * seconds_taken_ > job_.seconds_left()) {
    return stop(fmt::format("a higher degree would take longer than max-seconds = {:g}",
                            job_.settings().max_seconds));
  }
  return resolution;
}

}  // namespace specvmm::studies
