/// How branches are followed. `tools/bench jobs` shows what these cost, and `tools/sweep` how often they
/// fail.
#pragma once

#include <array>
#include <numbers>

namespace specvmm::tuning {

inline constexpr double decade = std::numbers::ln10;

// Resolution along a path. Tails are relative to the range of u.

/// A path stays resolved to this tail, for Newton's method finds wrong solutions from an unresolved one.
inline constexpr double resolved_tail = 3e-4;
/// Arclength steps are short, and a guess is checked afterwards, so both make do with this.
inline constexpr double loosely_resolved_tail = 3 * resolved_tail;
/// A step that ends above this tail has probably jumped to a solution that only the grid has.
inline constexpr double suspect_tail = 5 * resolved_tail;
/// A path that is stuck tries a finer grid, unless its tail is below this.
inline constexpr double blameless_tail = 1e-4;
/// The root form has no wrong solutions to guard against, so its tails may be this much larger.
inline constexpr double root_form_laxity = 30;
/// In each dimension: the finest grid on a path, where a Newton step takes about a tenth of a second; and the
/// finest on which a path that failed is started again.
inline constexpr std::array most_path_nodes{1e3, 4e4, 1.3e5};
inline constexpr std::array most_restart_nodes{300.0, 3e3, 2e4};

// Natural continuation.

/// A step that took no more Newton steps than this could have been longer.
inline constexpr int easy_newton_steps = 3;
/// The longest and the shortest step, against the first. A path that needs shorter ones is near a turn.
inline constexpr double longest_step = 1.5;
inline constexpr double shortest_step = 1.0 / 20;
/// A rough guess is smoothed at this many times the ε, or at up to the second, and brought down by half
/// decades.
inline constexpr std::array smoothing_factors{30.0, 300.0, 3000.0};

/// The same for the smoothing of a flux.
inline constexpr double most_smoothing = 1e-2;

// Arclength continuation. A length of 1 changes u or the parameter by its own size.

inline constexpr double first_arc = 0.1;
inline constexpr double longest_arc = 0.5;
/// Below the first a finer grid is tried, and below the second the branch is lost.
inline constexpr double troubled_arc = 1e-3;
inline constexpr double shortest_arc = 1e-5;
/// Cosines of the angle to the last tangent. A new tangent or a chord that is further off than the first two
/// has crossed to another part of the curve; within the third the step may grow.
inline constexpr double tangent_alignment = 0.85;
inline constexpr double chord_alignment = 0.9;
inline constexpr double straight_alignment = 0.97;
/// A turn counts as the problem's own once rising degrees agree on it to this share of the parameter.
inline constexpr double turn_agreement = 2e-2;

/// The same for a branch's end, at which the slope must also have grown this many times with the degree.
inline constexpr double steepening_at_an_end = 1.5;
inline constexpr int most_steps_to_an_end = 60;
/// Beyond this degree Newton's method can no longer tell where the end is.
inline constexpr int highest_end_degree = 129;

// Starting points.

/// The first ε of a path, against that at which the fourth-order term matters across the whole domain.
inline constexpr double first_viscosity = 0.01;
/// The light loads under which ε is lowered, where it cannot be under the full one.
inline constexpr std::array light_loads{0.3, 0.02, 1e-4};
/// At ε = 0: the share of the data that is solved for first, and the most steps in pseudo-time.
inline constexpr double first_size = 0.05;
inline constexpr int most_pseudo_steps = 100;
/// Where a search for a fold starts if its own start has no solution: multiples of the start, the nearest
/// first.
inline constexpr std::array other_starts{0.7, 0.3, 0.1, 2.0, 1e-2, 10.0, 1e-3, 1e-4, 100.0};
/// The same for ε, in decades.
inline constexpr std::array other_eps_starts{0.5, 1.0, 1.5, 2.0, 3.0, 4.0, -1.0};

}  // namespace specvmm::tuning
