#include "base/cgroup.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string_view>
#include <vector>

namespace specvmm {
namespace {

/// Empty if it cannot be read. The kernel gives these short files whole.
std::string small_file(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return "";
  std::array<char, 8192> bytes;
  const ssize_t size = ::read(descriptor, bytes.data(), bytes.size());
  ::close(descriptor);
  return {bytes.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0))};
}

/// Removes the text up to the separator from the front, and returns it.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view front = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(front.size() + 1, text.size()));
  return front;
}

/// The number that opens the text. "max", −1 and nothing all mean no limit.
double limit_in(std::string_view text) {
  std::uint64_t number = 0;
  const bool is_read = std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc();
  return is_read ? static_cast<double>(number) : INFINITY;
}

/// Of a list such as "0-3,8".
double listed_cores(std::string_view list) {
  double count = 0;
  while (!list.empty()) {
    std::string_view range = take_until(list, ',');
    const double first = limit_in(take_until(range, '-'));
    count += range.empty() ? 1 : limit_in(range) - first + 1;
    if (std::isinf(first)) return INFINITY;
  }
  return count > 0 ? count : INFINITY;
}

struct Group {
  /// With a slash at the end.
  std::string folder;
  bool is_version_2;

  [[nodiscard]] std::string read(const char* version_1, const char* version_2) const {
    return small_file(folder + (is_version_2 ? version_2 : version_1));
  }
};

/// The process's group for a controller, and those above it. In a container the lower ones may not exist, as
/// the container's own is mounted in place of the root.
std::vector<Group> groups_for(std::string_view controller, const std::string& root) {
  const std::string memberships = small_file(root + "/proc/self/cgroup");
  std::string_view controllers;
  std::string_view path;
  for (std::string_view lines = memberships; !lines.empty();) {
    std::string_view line =
        take_until(lines, '\n');  // "ID:CONTROLLER,...:PATH", with no controller in version 2
    take_until(line, ':');
    const std::string_view listed = take_until(line, ':');
    bool is_wanted = listed.empty() && controllers.empty();
    for (std::string_view rest = listed; !rest.empty();) is_wanted |= take_until(rest, ',') == controller;
    if (!is_wanted) continue;
    controllers = listed;
    path = line;
  }
  std::vector<Group> groups{{root + "/sys/fs/cgroup/", controllers.empty()}};
  if (!controllers.empty()) groups[0].folder.append(controller).push_back('/');
  while (!path.empty()) {
    const std::string_view name = take_until(path, '/');
    if (!name.empty()) groups.emplace_back(Group(groups.back())).folder.append(name).push_back('/');
  }
  return groups;
}

}  // namespace

double cgroup_memory(const std::string& root) {
  double bytes = INFINITY;
  for (const Group& group : groups_for("memory", root))
    bytes = std::min(bytes, limit_in(group.read("memory.limit_in_bytes", "memory.max")));
  return bytes;
}

double cgroup_cores(const std::string& root) {
  double cores = INFINITY;
  for (const Group& group : groups_for("cpuset", root))
    cores = std::min(cores, listed_cores(group.read("cpuset.effective_cpus", "cpuset.cpus.effective")));
  for (const Group& group : groups_for("cpu", root)) {
    const double quota = limit_in(group.read("cpu.cfs_quota_us", "cpu.max"));
    if (std::isinf(quota)) continue;
    const std::string period = group.read("cpu.cfs_period_us", "cpu.max");  // the latter is "QUOTA PERIOD"
    cores = std::min(cores, std::ceil(quota / limit_in(period.substr(period.find(' ') + 1))));
  }
  return std::max(cores, 1.0);
}

}  // namespace specvmm
