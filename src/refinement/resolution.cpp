#include "refinement/resolution.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/memory.hpp"
#include "solvers/gmres.hpp"
#include "spectral/kernels/fft.hpp"
#include "specvmm/errors.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::refinement {
namespace {

constexpr int highest_fixed_degree = 4096;

double bytes_needed(const Resolution& resolution) {
  const int arrays = resolution.size() < 3 ? 36 : 48;
  const double nodes = node_count(resolution);
  return 8 * nodes *
         (arrays + solvers::Gmres::restart_length(static_cast<std::size_t>(std::min(nodes, 1e15))));
}

int suited(const spectral::AxisSpec& axis, int degree) {
  return axis.allowed(axis.ends == spectral::periodic ? spectral::fft_size(degree) : degree);
}

}  // namespace

// Degrees whose interior nodes fill the kernels' vectors. Odd degrees put no node at the centre, where
// symmetric data tends to be singular.
int round_up(double degree) {
  const int step = degree <= 25 ? 4 : degree <= 65 ? 8 : degree <= 257 ? 16 : 64;
  return 1 + step * static_cast<int>(std::ceil((degree - 1) / step));
}

// A map is about right when the tail is as large in the middle as at the ends.
spectral::AxisMap next_map(const spectral::AxisSpec& axis, const spectral::Tail& tail, bool may_grade) {
  using tuning::map_steps;
  const spectral::AxisMap& now = axis.map;
  if (tail.size() < tuning::rounding_tail || now.width > 0 || !axis.takes_maps()) return now;
  const double ratio = std::ranges::max(tail.ends) / tail.middle;
  // An end that a sine map has only brought level with the middle is still the cause.
  const double crowded = now.q > 0 ? 0.5 : 1.5;
  // An open end needs its slope, which a graded map makes infinite.
  const auto crowding = [&](int end) {
    return is_open(axis.ends[end])
               ? 0
               : (axis.has_side(0) ? tail.ends[end] : std::ranges::max(tail.ends)) / tail.middle;
  };
  if (now.is_graded() || (may_grade && std::max(crowding(0), crowding(1)) > crowded)) {
    spectral::AxisMap next;
    for (const int end : {0, 1}) {
      const double own = crowding(end);
      next.power[end] =
          own > crowded ? tuning::highest_power : std::max(1, now.power[end] - (own < 0.25 ? 1 : 0));
    }
    return next;
  }
  const std::ptrdiff_t change = ratio > 4 && now.q < 1.4 ? 2 : ratio > 1.5 ? 1 : ratio < 0.25 ? -1 : 0;
  const std::ptrdiff_t step = std::ranges::lower_bound(map_steps, now.q) - map_steps.begin();
  return {map_steps[std::clamp<std::ptrdiff_t>(step + change, 0, std::ssize(map_steps) - 1)]};
}

double node_count(const Resolution& resolution) {
  double nodes = 1;
  for (const spectral::AxisSpec& axis : resolution) nodes *= axis.degree + 1.0;
  return nodes;
}

double mean_degree(const Resolution& resolution) {
  return std::pow(node_count(resolution), 1 / static_cast<double>(resolution.size()));
}

Resolution with_degrees(Resolution resolution, const std::vector<int>& degree) {
  for (std::size_t a = 0; a < resolution.size(); ++a)
    resolution[a].degree = resolution[a].allowed(degree[a % degree.size()]);
  return resolution;
}

void check_degree(const std::vector<int>& degree, int dimension) {
  if (degree.empty()) return;
  if (degree.size() != 1 && std::ssize(degree) != dimension) {
    throw InvalidInput("degree", fmt::format("give one degree or {}, not {}", dimension, degree.size()));
  }
  const auto [lowest, highest] = std::ranges::minmax(degree);
  if (lowest < lowest_degree) {
    throw InvalidInput("degree", fmt::format("must be at least {}, not {}", lowest_degree, lowest));
  }
  const double bytes = bytes_needed(with_degrees(Resolution(dimension), degree));
  if (bytes > usable_memory()) {
    throw InvalidInput("degree",
                       fmt::format("{} needs about {:.3g} GB of memory in {}-D, and there are {:.3g} GB",
                                   fmt::join(degree, ","), bytes / 1e9, dimension, usable_memory() / 1e9));
  }
  if (highest > highest_fixed_degree) {
    throw InvalidInput("degree", fmt::format("must be at most {}, not {}", highest_fixed_degree, highest));
  }
}

Resolution coarsest(const geometry::Region& region, Basis basis, std::array<int, 3> least) {
  Resolution resolution;
  for (int a = 0; a < region.dimension(); ++a) {
    // Features at the ends of a long axis are as wide as the short one, and nodes there are N⁻² apart.
    const double aspect = std::min(region.length(a) / region.shortest(), 100.0);
    const int degree = std::max(static_cast<int>(tuning::first_degree * std::sqrt(aspect)), least[a]);
    spectral::AxisSpec& axis =
        resolution.emplace_back(spectral::AxisSpec{.basis = basis, .map = {}, .role = region.role(a)});
    axis.degree = round_up(degree);
    if (!region.is_curved() || axis.role == spectral::Role::height) continue;
    // Wave k of the boundary is of degree k along the radius.
    const int angles = region.angles_for(tuning::first_detail) + 4;
    axis.degree =
        axis.allowed(is_round(axis.role) ? std::max(angles, least[a])
                                         : round_up(std::max({tuning::first_degree, angles / 2, least[a]})));
  }
  return resolution;
}

// The peak is known to within the spacing of the nodes, so the new focus is no narrower than that.
spectral::AxisMap focused(const spectral::AxisSpec& axis, const spectral::Tail& tail) {
  const spectral::AxisMap& now = axis.map;
  const bool is_isolated =
      axis.degree >= tuning::least_focused_degree && tail.elsewhere < tuning::isolated_peak &&
      std::ranges::max(tail.ends) < tail.middle / 2 && tail.size() > tuning::rounding_tail;
  const double spacing = now.slope(tail.peak) * std::numbers::pi / axis.degree;
  const double place = now.position(tail.peak);
  if (!is_isolated || now.is_graded() || (!axis.has_side(0) && std::abs(place) > spacing) ||
      !axis.takes_maps() || (now.width > 0 && std::abs(place - now.focus) > 3 * now.width))
    return now;
  return {.focus = std::abs(place) < spacing / 10 || !axis.has_side(0) ? 0 : place,
          .width = std::max(tuning::focus_spacings * spacing, tuning::narrowest_focus)};
}

spectral::AxisSpec split_at_peak(spectral::AxisSpec next, const spectral::Axis& now,
                                 const spectral::Tail& tail) {
  const auto count = static_cast<int>(next.breaks.size()) - 1;
  const int degree = round_up(next.degree * (count + 1.0) / count);
  const auto at = [&](int offset) { return now.positions()[std::clamp(tail.top + offset, 0, now.degree())]; };
  const auto above = std::ranges::lower_bound(next.breaks, at(-tuning::least_split_nodes));
  if (now.degree() < tuning::least_focused_degree * count || degree > tuning::highest_degree[0] ||
      tail.size() < tuning::rounding_tail || *above <= at(tuning::least_split_nodes))
    return next;
  next.breaks.insert(above, at(0));
  next.degree = degree;
  return next;
}

Resolution fully_graded(Resolution resolution) {
  for (spectral::AxisSpec& axis : resolution) {
    axis.degree = axis.allowed(std::min(round_up(axis.degree + 1), tuning::highest_graded_degree / 3));
    const auto power = [&](int end) { return is_open(axis.ends[end]) ? 1 : tuning::highest_power; };
    axis.map = {0, {power(0), power(1)}};
  }
  return resolution;
}

std::optional<Resolution> seeing(Resolution resolution, const data::Unseen& unseen) {
  for (std::size_t a = 0; a < resolution.size(); ++a) {
    if (!(unseen.degree[a] * tuning::degree_growth < tuning::highest_degree[resolution.size() - 1]))
      return std::nullopt;
    const bool focuses = a == 0 && unseen.focus_width > 0;
    if (focuses && unseen.focus_width < tuning::narrowest_focus) return std::nullopt;
    if (focuses && !(resolution[a].map.width > 0 &&
                     resolution[a].map.width < tuning::focus_spacings * unseen.focus_width))
      resolution[a].map = {.width = unseen.focus_width};
    if (unseen.degree[a] <= resolution[a].degree) continue;
    resolution[a].degree = suited(resolution[a], round_up(unseen.degree[a]));
    if (!focuses) resolution[a].map = {};
  }
  return bytes_needed(resolution) < 0.4 * usable_memory() ? std::optional(resolution) : std::nullopt;
}

// Every axis grows, so that the difference between two resolutions shows the error of each; but one whose
// tail is far below the others' grows only a little.
std::optional<Resolution> finer(Resolution resolution, std::vector<spectral::Tail> tails, bool may_grade) {
  tails.resize(resolution.size());
  const int limit = tuning::highest_degree[resolution.size() - 1];
  for (std::size_t a = 0; a < resolution.size(); ++a) {
    spectral::AxisSpec& axis = resolution[a];
    const bool is_ahead = tails[a].size() < tuning::leading_axis_tail * spectral::largest(tails);
    if (!is_ahead && axis.degree > 0.85 * limit) return std::nullopt;
    const int next = is_ahead && is_round(axis.role)
                         ? axis.degree + 1
                         : round_up(is_ahead ? axis.degree + 1 : tuning::least_degree_growth * axis.degree);
    axis.degree = std::max(axis.degree, suited(axis, std::min(limit, next)));
    if (!is_ahead)
      axis.map =
          next_map(axis, tails[a],
                   may_grade && tails[a].size() > tuning::grading_axis_tail * spectral::largest(tails) &&
                       axis.degree <= tuning::highest_graded_degree);
    if (!axis.map.is_graded() || axis.degree <= tuning::highest_graded_degree) continue;
    // On a line a far higher degree is cheap, and what looked like a singularity may be a layer.
    if (resolution.size() > 1) return std::nullopt;
    axis.map = {axis.takes_maps() ? tuning::map_steps[2] : 0};
  }
  if (bytes_needed(resolution) > 0.8 * usable_memory()) return std::nullopt;
  return resolution;
}

}  // namespace specvmm::refinement
