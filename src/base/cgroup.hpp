/// The limits of this process's control groups, as Slurm, systemd and containers set them. Each is the least
/// from its own group up to the root, in version 1 or 2, and infinite if there is none. Tests pass another
/// root for the file system.
#pragma once

#include <string>

namespace specvmm {

/// In bytes.
double cgroup_memory(const std::string& root = "");

/// By the cpuset, and by the quota of processor time, rounded up.
double cgroup_cores(const std::string& root = "");

}  // namespace specvmm
