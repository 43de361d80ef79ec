/// Newton's method for each of its uses. The folder holds every constant that trades speed against robustness
/// or sets a margin. Those here change no answer: `tools/bench jobs` shows their cost, and `tools/sweep` how
/// often they fail.
#pragma once

#include "solvers/newton.hpp"

namespace specvmm::tuning {

/// A point that is only on the way. A short step is cheaper than a struggle.
inline constexpr solvers::NewtonOptions on_the_way{.tolerance = 1e-4,
                                                   .max_steps = 10,
                                                   .min_damping = 0.25,
                                                   .first_forcing = 0.1,
                                                   .max_linear_iterations = 250};

/// The same for the elliptic and root forms, which have no wrong solution for a struggle to end on.
inline constexpr solvers::NewtonOptions patiently_on_the_way{.tolerance = 1e-4,
                                                             .max_steps = 25,
                                                             .min_damping = 1.0 / 32,
                                                             .first_forcing = 0.1,
                                                             .max_linear_iterations = 250};

/// The end of a path. Just past a turn the residual still gets small, which only a tight tolerance shows up.
inline constexpr solvers::NewtonOptions arrival{.tolerance = 1e-6,
                                                .max_steps = 12,
                                                .min_damping = 0.25,
                                                .first_forcing = 1e-2,
                                                .max_linear_iterations = 500};

/// The jump from a small ε to 0. The root form's degenerate solutions converge only linearly, and get more
/// steps.
inline constexpr solvers::NewtonOptions jump_to_zero{.tolerance = 1e-6,
                                                     .max_steps = 15,
                                                     .min_damping = 1.0 / 8,
                                                     .first_forcing = 0.05,
                                                     .max_linear_iterations = 100};
inline constexpr int root_form_steps = 40;

/// From a guess that must lead straight to its solution, or else is not worth having.
inline constexpr solvers::NewtonOptions from_guess{
    .tolerance = 1e-6, .max_steps = 7, .min_damping = 1, .max_linear_iterations = 150};

/// On a new grid, from the last one's solution. Full steps that contract quickly stay on its branch. A path's
/// solutions are rough, and contract less.
inline constexpr solvers::NewtonOptions direct{.max_steps = 8,
                                               .min_damping = 1,
                                               .first_forcing = 1e-2,
                                               .max_linear_iterations = 250,
                                               .max_contraction = 0.35};
inline constexpr solvers::NewtonOptions directly_on_the_way{.tolerance = 1e-4,
                                                            .max_steps = 10,
                                                            .min_damping = 1,
                                                            .first_forcing = 0.1,
                                                            .max_linear_iterations = 250,
                                                            .max_contraction = 0.5};
/// Where that fails. The plain determinant has many discrete solutions, and a struggle ends on the wrong one.
inline constexpr solvers::NewtonOptions wary{.max_steps = 10, .min_damping = 1.0 / 8, .first_forcing = 1e-2};
inline constexpr solvers::NewtonOptions patient{
    .max_steps = 100, .min_damping = 1.0 / 256, .first_forcing = 1e-2};

/// The root form is concave in the Hessian, so full steps close in from one side although the residual rises.
inline constexpr solvers::NewtonOptions undamped{.max_steps = 60, .first_forcing = 1e-2, .is_undamped = true};

/// The same for max and min of linear operators, where each step is the solution of one policy.
inline constexpr solvers::NewtonOptions policy_iteration{
    .max_steps = 40, .first_forcing = 1e-2, .is_undamped = true};
inline constexpr solvers::NewtonOptions down_the_energy{
    .max_steps = 60, .min_damping = 1.0 / 4096, .first_forcing = 1e-2, .follows_energy = true};
/// Beside the end of a branch, where only the nodes next to the boundary tell a solution from a near miss.
inline constexpr solvers::NewtonOptions near_an_end{.tolerance = 1e-10,
                                                    .max_steps = 20,
                                                    .first_forcing = 1e-2,
                                                    .max_linear_iterations = 200,
                                                    .is_undamped = true,
                                                    .must_shrink = true};

/// The corrector of an arclength step, which is shortened if it needs more; and the same on a new grid.
inline constexpr solvers::NewtonOptions along_the_arc{
    .max_steps = 7, .min_damping = 0.5, .first_forcing = 0.05, .max_linear_iterations = 200};
inline constexpr solvers::NewtonOptions back_onto_the_arc{
    .max_steps = 15, .min_damping = 1.0 / 16, .first_forcing = 0.05};

/// A stage of a time step, which has an absolute tolerance. One accurate linear solve usually meets it.
inline constexpr solvers::NewtonOptions time_stage{.tolerance = 1e-15,
                                                   .max_steps = 10,
                                                   .min_damping = 0.25,
                                                   .first_forcing = 3e-3,
                                                   .max_linear_iterations = 200};

/// A transport map. The root form is concave, so steps may be long.
inline constexpr solvers::NewtonOptions transport_map{.max_steps = 25, .min_damping = 1.0 / 32};

/// A conductivity of up to this many times its median needs no tighter linear solves.
inline constexpr double harmless_contrast = 5;
/// In 1-D a linear solve would often stop after one iteration, too few to show the slow modes, and more are
/// cheap.
inline constexpr double line_contrast = 100;

// The choice of preconditioner, in iterations for each digit. `tools/bench kernels` gives the costs.

/// Beyond this, it gets weights.
inline constexpr double unweighted_iterations = 15;
/// Beyond this, fast diagonalisation is struggling, and differences get a trial.
inline constexpr double struggling_iterations = 80;
/// What an iteration with differences costs, in those with fast diagonalisation.
inline constexpr double cost_of_differences = 4;
/// Factorising costs about fifty, so factors are kept while they need fewer than this.
inline constexpr double stale_factor_iterations = 15;
/// The whole iterations after which a linear solve stops to ask for the other preconditioner.
inline constexpr int diagonalisation_patience = 250;
inline constexpr int differences_patience = 60;

// The weighted fast diagonalisation.

/// A diffusion counts as at least this share of what the node's other terms come to.
inline constexpr double least_diffusion = 1e-4;
/// An axis's stiffest node against its middle one. A wider spectrum would lose its low modes to rounding.
inline constexpr double widest_spectrum = 1e8;
/// Modes are kept until their weights are out of proportion by this factor.
inline constexpr double stale_weights = 3;

// The preconditioner of curved meshes.

/// Factors are kept until a radius's mean coefficients are off by this share.
inline constexpr double stale_ring = 0.3;
/// Modes whose eigenvalues are within this share have one factorisation.
inline constexpr double shared_eigenvalues = 0.15;
/// Beyond this ratio of skew to diffusion, each wave k is coupled to k ± 2. An ellipse of 4:3 has about that.
inline constexpr double coupled_skew = 0.3;
/// Rows are weighted for waves whose squared number is this share of the grid's highest, and by no less than
/// the second of their radius's mean.
inline constexpr double typical_wave = 0.1;
inline constexpr double least_row_weight = 1e-3;

}  // namespace specvmm::tuning
