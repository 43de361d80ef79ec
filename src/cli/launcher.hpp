/// What the environment says about the launcher, if any, that this process descends from. Every descendant
/// inherits that, but only one process for each rank can start MPI, and only once.
#pragma once

namespace specvmm::cli {

/// How many processes Open MPI, a launcher that uses PMI, or Slurm's srun says that it started.
long launched_processes();

/// Whether a process between the launcher and this one uses MPI, and so is the rank itself.
bool is_below_a_rank();

/// Leaves a mark in the launcher's own temporary folder, if it has one. False if this rank left one before.
bool claim_rank();

}  // namespace specvmm::cli
