#include "cli/launcher.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <string>

namespace specvmm::cli {
namespace {

/// Null without a launcher.
const char* size_variable() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (std::getenv(name) != nullptr) return name;
  }
  return nullptr;
}

/// Empty if the system does not tell.
std::string about_process(long process, const char* topic) {
  std::ifstream file(fmt::format("/proc/{}/{}", process, topic));
  std::string text;
  for (std::string line; std::getline(file, line);) text += line + '\n';
  return text;
}

long parent_of(long process) {
  const std::string status = about_process(process, "status");
  const std::size_t at = status.find("\nPPid:");
  return at == std::string::npos ? 0 : std::strtol(&status[at + 6], nullptr, 10);
}

}  // namespace

long launched_processes() {
  const char* name = size_variable();
  return name == nullptr ? 1 : std::strtol(std::getenv(name), nullptr, 10);
}

bool is_below_a_rank() {
  const char* name = size_variable();
  for (long process = ::getppid(); name != nullptr && process > 1; process = parent_of(process)) {
    if (about_process(process, "environ").find(std::string(name) + '=') == std::string::npos) break;
    if (about_process(process, "maps").find("/libmpi") != std::string::npos) return true;
  }
  return false;
}

bool claim_rank() {
  const char* folder = std::getenv("PMIX_SERVER_TMPDIR");
  const char* job = std::getenv("PMIX_NAMESPACE");
  const char* rank = std::getenv("PMIX_RANK");
  if (folder == nullptr || job == nullptr || rank == nullptr) return true;
  const std::string mark = fmt::format("{}/specvmm-{}-{}", folder, job, rank);
  const int descriptor = ::open(mark.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (descriptor < 0) return errno != EEXIST;
  ::close(descriptor);
  return true;
}

}  // namespace specvmm::cli
