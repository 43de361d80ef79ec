#include "studies/evolve/forcing.hpp"

#include <algorithm>
#include "data/features.hpp"
#include "data/time_samples.hpp"
#include "spectral/tabulate.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {

Forcing::Forcing(const equations::Model& model, const std::vector<double>& stops)
    : end_(std::isfinite(stops.back()) ? stops.back() : tuning::longest_look_ahead) {
  const auto region = model.region(model.parameters());
  if (model.equation_uses("t")) {
    add(data::in_cells(model.enclosure(), model.parameters(), *region), data::cell_of(*region, {}, {0, end_}),
        stops);
    add_sampled(model.enclosure(), *region, {}, stops);
  }
  const auto add_side = [&](const formula::Enclosure& formulas, const geometry::Piece& face) {
    if (std::ranges::any_of(formulas.steps(), [](const auto& step) { return step.axes[formula::time_axis]; }))
      add(data::in_cells(formulas, model.parameters(), *region),
          data::without_rim(data::cell_of(*region, face, {0, end_})), stops);
    add_sampled(formulas, *region, face, stops);
  };
  for (const geometry::Piece& face : model.sides().closed_pieces(1, 1)) {
    add_side(model.sides().value_on(face)->formula.enclosure(), face);
    add_side(model.bc_value().enclosure(), face);
  }
  for (const equations::NaturalSide& side : model.sides().natural())
    add_side(side.enclosure, geometry::face_of(side.axis, side.end));
  if (const auto& obstacle = model.obstacles()[0]; obstacle && obstacle->uses("t"))
    add_peaks(*obstacle, model.parameters(), *region);
  std::ranges::sort(times_);
  times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
  std::ranges::sort(breaks_, {}, &Break::t);
}

void Forcing::add(const formula::Enclosure& formulas, const formula::Extent& all,
                  const std::vector<double>& stops) {
  std::ranges::copy(data::find_features(formulas, all, true).times, std::back_inserter(times_));
  for (const auto [before, after] : data::find_switches(formulas, all, formula::time_axis))
    add_break(before, after, stops);
  std::vector<Bounds> bounds;
  formulas.bound(all, bounds);
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    const formula::Enclosure::Step& step = formulas.steps()[k];
    has_fronts_ |= step.axes[formula::time_axis] && (step.is_opaque || step.axes.count() > 1) &&
                   formulas.may_switch(k, bounds);
  }
}

void Forcing::add_sampled(const formula::Enclosure& formulas, const geometry::Region& region,
                          const geometry::Piece& piece, const std::vector<double>& stops) {
  // More jumps than this are those of a front, as it passes one sampled point after another.
  constexpr std::size_t most_jumps = 32;
  for (const formula::Enclosure::Step& step : formulas.steps()) {
    if (!step.external || !step.external->uses_time) continue;
    const data::TimeSamples samples = data::sample_in_time(step.external->function, region, piece, end_);
    std::ranges::copy(samples.times, std::back_inserter(times_));
    has_fronts_ |= !samples.jumps.empty();
    if (samples.jumps.size() > most_jumps) continue;
    for (const auto [before, after] : samples.jumps) add_break(before, after, stops);
  }
}

void Forcing::add_break(double before, double after, const std::vector<double>& stops) {
  const double slack = 100 * (after - before);
  const auto is_known = [&](const Break& known) { return std::abs(known.after - after) <= slack; };
  if (std::ranges::any_of(breaks_, is_known)) return;
  const auto stop = std::ranges::lower_bound(stops, before - slack);
  const bool is_at_stop = stop != stops.end() && *stop <= after + slack;
  breaks_.push_back({before <= slack ? 0 : is_at_stop ? *stop : after, before, after});
}

void Forcing::add_peaks(const formula::Formula& obstacle, const formula::Parameters& parameters,
                        const geometry::Region& region) {
  const std::vector<double> times = spectral::evenly_spaced({0, end_}, 257);
  const spectral::Coordinates places(
      region.dimension(), spectral::evenly_spaced({-2.0 / 3, 2.0 / 3}, region.dimension() < 3 ? 5 : 3));
  const formula::Enclosure formula = obstacle.enclosure().at(parameters);
  std::vector<double> steps;
  for (std::size_t place = 0; place < spectral::shape_of(places).size(); ++place) {
    const spectral::Point point = region.point(spectral::point_at(places, place));
    const auto heights = [&](const spectral::Coordinates& at) {
      Vector values;
      for (const double t : at[0]) {
        formula.evaluate({point[0], point[1], point[2], t}, steps, true);
        values.push_back(steps.back());
      }
      return values;
    };
    const Vector all = heights({times});
    for (std::size_t k = 1; k + 1 < times.size(); ++k) {
      if (!(all[k] > all[k - 1] && all[k] >= all[k + 1])) continue;
      const spectral::Coordinates near{{times[k - 1], times[k], times[k + 1]}};
      spectral::Point peak{};
      spectral::zoom_to_maximum(heights, near, heights(near), 10, 0, &peak);
      const auto is_known = [&](const Break& known) { return std::abs(known.t - peak[0]) < 1e-6 * end_; };
      if (std::ranges::none_of(breaks_, is_known)) breaks_.push_back({peak[0], peak[0], peak[0]});
    }
  }
}

double Forcing::longest_step(double t) const {
  double longest = INFINITY;
  for (auto end = std::ranges::upper_bound(times_, t); end != times_.end() && end[-1] - t < longest; ++end)
    longest = std::min(longest, std::max(end[-1] - t, 0.0) + (end[0] - end[-1]) / 2);
  return longest;
}

// Times crowd where the data does most, so an even choice among them does too.
std::vector<double> Forcing::instants(std::size_t count) const {
  std::vector<double> edges = times_;
  for (const Break& one : breaks_) edges.push_back(one.t);
  std::ranges::sort(edges);
  std::vector<double> chosen;
  for (std::size_t k = 1; k < edges.size(); k += 1 + edges.size() / count) {
    if (edges[k] > edges[k - 1]) chosen.push_back(std::lerp(edges[k - 1], edges[k], 0.37));
  }
  if (moves()) chosen.push_back(end_);
  return chosen;
}

}  // namespace specvmm::studies
