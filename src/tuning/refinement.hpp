/// Degrees, and the margins of the error estimate. `tools/sweep` calibrates the margins: each is about the
/// least that leaves no estimate below its error.
#pragma once

#include <array>

namespace specvmm::tuning {

// Degrees.

/// The first degree: the lowest that resolves the paper's problems on their way down in ε.
inline constexpr int first_degree = 13;
/// Each degree is at least this many times the last, and about the second once it is rounded for the kernels.
/// Smaller steps make differences too small to show the error.
inline constexpr double least_degree_growth = 1.3;
inline constexpr double degree_growth = 1.4;
/// The highest that is chosen automatically, in each dimension. Beyond it the time is minutes.
inline constexpr std::array highest_degree{2049, 1025, 257};
/// Beyond this many nodes a level takes seconds, and is tried only if the goal is in sight.
inline constexpr std::array costly_nodes{1e3, 7e4, 3e5};
/// The same for graded grids, whose Newton steps are more and dearer.
inline constexpr std::array costly_graded_nodes{1e3, 1.2e4, 2e5};
/// Work that is done even if the goal is out of sight: a few tenths of a second.
inline constexpr double cheap_work = 2e7;
/// An axis whose tail is below this share of another's hardly grows.
inline constexpr double leading_axis_tail = 0.01;
/// Nor is one graded whose tail is below this share.
inline constexpr double grading_axis_tail = 0.2;
/// The axis maps in use. Each about halves the spacing at the ends.
inline constexpr std::array map_steps{0.0, 1.2, 1.37, 1.48, 1.53, 1.552, 1.563};
/// A tail that falls more slowly than this power of the degree is taken for a singularity's.
inline constexpr double singular_tail_order = 7;
/// The power of a graded end, and the highest degree of its axis. With more of either, the first node is lost
/// in the rounding of its position.
inline constexpr int highest_power = 3;
inline constexpr int highest_graded_degree = 257;
/// An axis is focused on a peak of its tail that is more than the rest by this share, from this degree on.
inline constexpr double isolated_peak = 0.4;
inline constexpr int least_focused_degree = 33;
/// A focus is this many of the last grid's spacings wide, and no less than the second, where rounding sets
/// in.
inline constexpr double focus_spacings = 2;
inline constexpr double narrowest_focus = 1e-5;
/// In 1-D an axis is split at its data's kinks into at most this many pieces, of at least this length in s.
/// Each starts with this degree.
inline constexpr std::size_t most_pieces = 40;
inline constexpr double shortest_piece = 1e-6;
inline constexpr int first_piece_degree = 10;
/// It is split again at a peak of its tail that is this many nodes from any break.
inline constexpr int least_split_nodes = 8;
/// A change of this many times the tail comes from kinks in F, which packing nodes at the ends makes worse.
inline constexpr double kinked_change = 8;

// The estimate.

/// A tail below this, relative to the range, is rounding.
inline constexpr double rounding_tail = 1e-13;

/// The margin on the sum of the errors' geometric series.
inline constexpr double series_margin = 3;
/// The ratio of successive errors that is assumed at worst, and that which is assumed from two smooth levels.
inline constexpr double slowest_ratio = 0.85;
inline constexpr double first_ratio = 0.6;
/// The least estimate, in last differences, for smooth data, on a graded grid, and for rough data.
inline constexpr std::array least_differences{0.7, 1.3, 1.5};
/// The error at a corner of a graded grid falls no faster than this power of the degree: twice the grading's.
inline constexpr double corner_order = 6;
/// A difference of more than this many tails is not explained by them, for smooth data and for rough.
inline constexpr std::array explained_tails{2.5, 1.5};
/// Tails that fall by this ratio from level to level are those of an analytic solution.
inline constexpr double geometric_ratio = 0.05;
/// Below this degree the tails are too large to tell an erratic error from a steady one.
inline constexpr double telling_degree = 40;

/// A bound on errors that come in fits: `margin` times the largest recent difference, falling like N^−order.
struct Envelope {
  double order;
  double margin;
};
/// For a kink in F; for a mild singularity in the data; and for a jump in the data under a kink in F, which
/// turns the Hessian's oscillation into a lasting bias.
inline constexpr Envelope kink_envelope{1.5, 2.5};
inline constexpr Envelope singular_envelope{3, 2.5};
inline constexpr Envelope jump_envelope{0.5, 6.5};

/// The margin on a distance that was measured at some points, and may be larger between them.
inline constexpr double sampling_margin = 1.2;
/// The margin on the effect of a narrow feature, whose flat parts and skirts lie outside the cells that show
/// it.
inline constexpr double feature_margin = 2;
/// Waves of a boundary that are this many times the solution's tail are hidden from its grid.
inline constexpr double hidden_detail = 30;
/// The first grid leaves out no more of a boundary than this share of its size.
inline constexpr double first_detail = 3e-3;
/// The margin on what the terms beyond the degree add up to, at a front.
inline constexpr double front_margin = 1.5;
/// The margin on the share of the error that reaches a point inside.
inline constexpr double inner_margin = 2;
/// Beyond this ∂F/∂u, against the diffusion over the whole domain, a solution is probed for a mode that is
/// nearly free.
inline constexpr double strong_reaction = 100;
/// The margin on the last two changes of an imbalance, which may converge as slowly as 1/N.
inline constexpr double imbalance_margin = 6;
/// How many places are searched for an obstacle that touches only between the nodes.
inline constexpr std::size_t obstacle_peaks = 6;
/// Within this many nodes of a contact, such a place is a ripple of the free boundary.
inline constexpr int contact_reach = 4;
/// A level is solved to this share of the error so far, and no further than the second share of the
/// tolerance.
inline constexpr double level_accuracy = 1e-4;
inline constexpr double iteration_share = 0.03;
/// Newton's method misses the slow modes of a degenerate equation, and so its error by up to this factor.
inline constexpr double slow_mode_factor = 30;
}  // namespace specvmm::tuning
