#include "base/cgroup.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace specvmm {
namespace {

/// A stand-in for /proc and /sys.
struct FakeRoot {
  explicit FakeRoot(const std::string& memberships) {
    REQUIRE(::mkdtemp(path.data()) != nullptr);
    write("/proc/self/cgroup", memberships);
  }
  ~FakeRoot() { std::filesystem::remove_all(path); }
  FakeRoot(const FakeRoot&) = delete;
  FakeRoot& operator=(const FakeRoot&) = delete;

  void write(const std::string& name, const std::string& text) const {
    const std::filesystem::path file = path + (name.starts_with('/') ? "" : "/sys/fs/cgroup/") + name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file) << text << '\n';
  }

  std::string path = std::filesystem::temp_directory_path() / "specvmm-XXXXXX";
};

TEST_CASE("the tightest limit on the way to the own cgroup counts") {
  const FakeRoot root("0::/slurm/job_7/step_0");
  CHECK(std::isinf(cgroup_memory(root.path)));
  CHECK(std::isinf(cgroup_cores(root.path)));
  root.write("slurm/job_7/memory.max", "3000");
  root.write("slurm/job_7/step_0/memory.max", "max");
  root.write("slurm/job_8/memory.max", "10");
  CHECK(cgroup_memory(root.path) == 3000);
  root.write("cpuset.cpus.effective", "0-63");
  root.write("slurm/job_7/step_0/cpuset.cpus.effective", "0-3,8,10-11");
  root.write("slurm/job_7/step_0/cpu.max", "max 100000");
  CHECK(cgroup_cores(root.path) == 7);
  root.write("slurm/cpu.max", "250000 100000");
  CHECK(cgroup_cores(root.path) == 3);
}

TEST_CASE("version 1 has a cgroup for each controller") {
  const FakeRoot root("7:memory:/a/b\n4:cpu,cpuacct:/c\n2:cpuset:/d\n0::/e");
  root.write("memory/memory.limit_in_bytes", "9223372036854771712");
  root.write("memory/a/b/memory.limit_in_bytes", "4096");
  root.write("cpuset/d/cpuset.effective_cpus", "4-9");
  root.write("cpu/cpu.cfs_quota_us", "-1");
  CHECK(cgroup_memory(root.path) == 4096);
  CHECK(cgroup_cores(root.path) == 6);
  root.write("cpu/c/cpu.cfs_quota_us", "100000");
  root.write("cpu/c/cpu.cfs_period_us", "50000");
  CHECK(cgroup_cores(root.path) == 2);
}

TEST_CASE("a container has its own cgroup in place of the root") {
  const FakeRoot root("7:memory:/docker/0a1b");
  root.write("memory/memory.limit_in_bytes", "512");
  CHECK(cgroup_memory(root.path) == 512);
}

}  // namespace
}  // namespace specvmm
