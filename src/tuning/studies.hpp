/// What is particular to a limit, an evolution or a transport. Work is counted as solvers::System::cost
/// counts it: `tools/bench jobs` does about 2e8 a second.
#pragma once

#include <array>

namespace specvmm::tuning {

// Solves.

/// The work for a problem whose g jumps.
inline constexpr double work_with_a_jump = 3e8;
/// In each dimension: the work of following a branch beyond its turn, in case it comes back.
inline constexpr std::array work_beyond_a_turn{1e6, 6e6, 3e8};

// Limits. `tools/sweep` calibrates the shares of the error.

/// The work that a limit is planned for, well within the default deadline, and the shares of it after which
/// it moves on from ε = 0 and from a descent in the plain form.
inline constexpr double limit_work = 3e9;
inline constexpr double zero_work_share = 0.1;
inline constexpr double plain_work_share = 0.25;
inline constexpr double longer_work_share = 0.6;
/// The share of the tolerance that the grids of a descent may take.
inline constexpr double descent_grid_share = 0.4;
/// Every later ε costs more on every grid, so one step on a new grid may take only this share of the work
/// that is left: before the first estimate, after it, and where the descent is stuck without it.
inline constexpr std::array finer_grid_shares{0.01, 0.04, 0.1};
/// The first ε, against that at which the fourth-order term matters across the whole domain.
inline constexpr double first_limit_viscosity = 0.03;
/// In each dimension: a solution that meets the tolerance on fewer nodes reaches rounding at next to no cost.
inline constexpr std::array cheap_nodes{200.0, 5e3, 4e4};

// Evolutions.

/// The local tolerance of the first run, which finds the scale of u, its degree and how far it gets.
inline constexpr double scouting_tolerance = 1e-3;
/// How far data is looked at where there is no end time.
inline constexpr double longest_look_ahead = 1e6;
/// The longest step, in units of the time in which the fastest mode grows by e. A much longer one damps it.
inline constexpr double longest_growing_step = 0.5;
/// The share of its range by which u may pass a value where its diffusivity turns negative.
inline constexpr double most_undershoot = 0.2;
/// A run that fails is repeated with more care, until two fail within this share of the same time.
inline constexpr double failure_agreement = 0.1;
/// The most steps that are taken to check fixed ones.
inline constexpr double most_checking_steps = 1e5;
/// As shares of the tolerance: how near a steady state counts as on it, and what a run's nonlinear solves may
/// add up to.
inline constexpr double steady_share = 0.2;
inline constexpr double stage_noise_share = 0.02;
/// Under data that oscillates, the errors of the steps can cancel at a stop. Theirs counts as at least this
/// share of the tolerance.
inline constexpr double least_forced_share = 0.08;
/// Halving the steps of a scheme of order p leaves 2⁻ᵖ of the error. These margins on the difference allow
/// for a lower order: for esdirk3, and for the others.
inline constexpr std::array halving_margins{2.0, 2.6};
/// In each dimension: the finest grid that the first run moves to.
inline constexpr std::array most_scouting_nodes{400.0, 1e4, 4e4};

// Transport. Lengths are shares of the longest side.

/// The error left in a map that is only on the way, and at most in one that is compared with another.
inline constexpr double rough_map_accuracy = 1e-3;
inline constexpr double level_map_accuracy = 1e-5;
/// After this much work, about twenty seconds', a map that is still folded is ironed out and no longer
/// refined.
inline constexpr double folded_map_work = 4e9;
/// Below this degree an axis is not mapped: on a mapped one |x|² needs a degree of its own.
inline constexpr int least_mapped_degree = 25;
/// The most nodes on which the inverse of a curved map is sampled: in passing, and if it is the answer.
inline constexpr std::array most_inverse_nodes{3e3, 1e5};
/// The share of the tolerance that this sampling may take.
inline constexpr double sampled_inverse_share = 0.5;
/// The corner in which a map from a box onto a smooth region may fold: less than a cell of any usual mesh.
inline constexpr double opened_corner = 1e-3;
/// On how much the changes of a rough map grow in its inverse.
inline constexpr double inverse_gain_margin = 1.25;
/// The least share of a density's greatest value that counts as a jump.
inline constexpr double least_density_jump = 1e-3;

/// A density vanishes if it falls below this share of its greatest value.
inline constexpr double vanishing_density = 1e-6;
/// A map whose mean error is above this is also sought as a weak one.
inline constexpr double weak_map_error = 1e-2;

// Weak maps, between densities that vanish. Arrays are for 1-D, 2-D and 3-D.

/// Along each axis: the cells in which a density is sampled, and the most on which the map is found. The
/// second divides the first, and is a multiple of 8.
inline constexpr std::array histogram_cells{8192, 1024, 144};
inline constexpr std::array most_weak_cells{512, 256, 48};
/// The potential's blur on [−1, 1], times its degree. That leaves exp(−10) of the highest mode.
inline constexpr double weak_map_blur = 4.5;
/// The map's mean error, as a multiple of the distance by which it misses the target's mass.
inline constexpr double weak_map_margin = 1.5;
/// The samples that the cells at jumps share.
inline constexpr double histogram_extra_samples = 8e6;
/// A slab of cells with less than this share of the mass is empty.
inline constexpr double negligible_mass = 1e-13;
/// The descent ends after this many steps, or so many in a row that each gain less than a share of a cell's
/// squared width.
inline constexpr int most_dual_steps = 80;
inline constexpr int idle_dual_steps = 8;
inline constexpr double dual_gain = 0.005;

}  // namespace specvmm::tuning
