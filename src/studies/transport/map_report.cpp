#include "studies/transport/map_report.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "spectral/tabulate.hpp"
#include "studies/solution_access.hpp"
#include "studies/transport/map_measures.hpp"
#include "studies/transport/sampled_inverse.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

void report_stretch(MapAnswer& answer, const MapFrame& frame, bool is_flat, bool is_reversed,
                    TransportResult& result) {
  const bool is_tangled = is_flat || answer.least_stretch() <= 0;
  const std::vector<double>& stretch = frame.stretch();
  const geometry::Field& field = answer.displacement;
  auto [least, greatest] =
      std::ranges::min(stretch) == std::ranges::max(stretch)
          ? std::pair(stretch[0] * answer.eigenvalues->first, stretch[0] * answer.eigenvalues->second)
          : eigenvalue_range({{field.resolution(), geometry::make_box(frame.from())}, field.values()},
                             stretch);
  if (answer.least_stretch() == 0 || is_flat) least = 0;
  result.min_eigenvalue = is_reversed && least >= 0 ? 1 / greatest : least;
  result.max_eigenvalue = !is_reversed ? greatest : is_tangled ? INFINITY : 1 / least;
}

void set_conjugates(const MapAnswer& answer, const MapFrame& frame, const Mass& from, bool is_reversed,
                    TransportResult& result) {
  const geometry::Field field = frame.potential(answer.displacement);
  const auto set_offset = [&](double offset) {
    result.solution = SolutionAccess::make({field.mesh(), field.values(), offset});
    result.inverse = SolutionAccess::conjugate(*result.solution, frame.onto(), from.periodic());
  };
  set_offset(-field.values()[0]);
  if (is_reversed) {
    // Lower corners map to each other, and there u + u* = x·y, unless an axis is periodic.
    double at_corner = 0;
    std::vector<double> corner;
    for (std::size_t a = 0; a < frame.from().size(); ++a) {
      corner.push_back(frame.onto()[a].lower);
      at_corner += frame.from()[a].lower * corner[a];
    }
    set_offset((from.periodic().any() ? (*result.inverse)(corner) : at_corner) - field.values()[0]);
  }
}

/// The same where a region is curved. Returns what the inverse's degree adds to its error.
double set_sampled_conjugates(const MapAnswer& answer, const MapFrame& frame, const Mass& onto,
                              double tolerance, bool is_reversed, TransportResult& result) {
  const geometry::Field field = frame.potential(answer.displacement);
  const SampledInverse inverse = sample_inverse(
      field, onto.region(), tuning::sampled_inverse_share * tolerance * longest_side(frame.from()),
      tuning::most_inverse_nodes[is_reversed ? 1 : 0]);
  const geometry::Field& wanted = is_reversed ? inverse.potential : field;
  const double corner = wanted.mesh().is_curved() ? 0 : -1;
  const double shift = wanted.at_positions({{corner}, {corner}})[0] * (is_reversed ? 1 : -1);
  result.solution = SolutionAccess::make({field.mesh(), field.values(), shift});
  result.inverse = SolutionAccess::make({inverse.potential.mesh(), inverse.potential.values(), -shift});
  return inverse.error;
}

}  // namespace

void report_map(MapAnswer& answer, const MapFrame& frame, const Mass& from, const Mass& onto,
                double tolerance, bool is_reversed, TransportResult& result) {
  double sampling = 0;
  if (frame.is_curved()) {
    sampling = set_sampled_conjugates(answer, frame, onto, tolerance, is_reversed, result);
  } else {
    set_conjugates(answer, frame, from, is_reversed, result);
  }
  result.degree = (is_reversed ? result.inverse : result.solution)->degree();
  result.eps = answer.viscosity;
  result.form = answer.viscosity == 0 ? Form::plain : Form::root;

  // No error exceeds the box.
  const auto error = [&](bool for_inverse) {
    return answer.error + frame.rounding(answer.displacement.mesh(), for_inverse);
  };
  result.error_estimate = std::min(error(false) * frame.onto_scale(), longest_side(frame.onto()));
  result.inverse_error_estimate = std::min(answer.least_stretch() > 0 && !from.vanishes()
                                               ? error(true) * frame.from_scale() / answer.firmness() +
                                                     sampling + answer.corner * longest_side(frame.from())
                                               : INFINITY,
                                           longest_side(frame.from()));
  result.cost = answer.cost;
  const double shift = std::sqrt(static_cast<double>(frame.from().size())) * result.error_estimate;
  result.cost_error_estimate =
      answer.cost_change + shift * (2 * std::sqrt(answer.cost) + shift) + 1e-15 * answer.cost;
  result.weighted_error_estimate = shift;
  report_stretch(answer, frame, from.vanishes(), is_reversed, result);
  if (!is_reversed) return;
  result.weighted_error_estimate = std::min(
      frame.is_curved() ? INFINITY : error(true) * frame.from_scale() * answer.mean_inverse_gain(onto),
      std::sqrt(static_cast<double>(frame.from().size())) * result.inverse_error_estimate);
  std::swap(result.solution, result.inverse);
  std::swap(result.error_estimate, result.inverse_error_estimate);
}

// On a box, a convex function is greatest at a corner, and least where its gradient is nearest to 0.
void find_extremes(bool is_periodic, TransportResult& result) {
  if (SolutionAccess::as_conjugate(*result.solution) == nullptr &&
      SolutionAccess::as_conjugate(*result.inverse) == nullptr) {
    std::tie(result.min_u, result.max_u) = geometry::extremes(SolutionAccess::field(*result.solution));
    return;
  }
  std::vector<std::vector<double>> corners;
  for (const auto& [lower, upper] : result.solution->domain()) corners.push_back({lower, upper});
  result.max_u = std::ranges::max(result.solution->sample(corners));
  if (is_periodic) {
    const auto depths = [&](const spectral::Coordinates& points) {
      const std::vector<double> values = result.solution->sample(points);
      Vector negated(values.size());
      scale(-1, values, negated);
      return negated;
    };
    for (std::vector<double>& line : corners) line = spectral::subdivided(line, 16);
    result.min_u = -spectral::zoom_to_maximum(depths, corners, depths(corners), 10);
    return;
  }
  std::vector<double> nearest;
  for (const auto& [lower, upper] : result.inverse->domain())
    nearest.push_back(std::clamp(0.0, lower, upper));
  std::vector<double> point = result.inverse->gradient(nearest);
  for (std::size_t a = 0; a < point.size(); ++a)
    point[a] = std::clamp(point[a], corners[a][0], corners[a][1]);
  result.min_u = (*result.solution)(point);
}

}  // namespace specvmm::studies
