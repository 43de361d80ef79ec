#include "cli/ranks.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <thread>

#include "specvmm/errors.hpp"

namespace specvmm::cli {
namespace {

namespace fs = std::filesystem;

/// How many processes Open MPI, a launcher that uses PMI, or Slurm's srun says that it started.
long launched_processes() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* text = std::getenv(name)) return std::strtol(text, nullptr, 10);
  }
  return 1;
}

const MpiModule* load_module() {
  std::error_code ignored;
  const fs::path folder = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  // It is beside the program in a build tree, and among the libraries once installed.
  fs::path path = folder / "specvmm-mpi.so";
  if (!fs::exists(path, ignored))
    path = (folder / SPECVMM_MODULE_FOLDER / path.filename()).lexically_normal();
  // Open MPI's own plug-ins look for its symbols among the global ones.
  void* library = ::dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  const void* symbol = library != nullptr ? ::dlsym(library, mpi_module_symbol) : nullptr;
  if (symbol != nullptr) return static_cast<const MpiModule*>(symbol);
  throw Error(
      fmt::format("this scan was started as {} MPI ranks, but MPI support is missing ({}). Install MPI "
                  "(Debian: libopenmpi-dev) and build again, or use --jobs without a launcher.",
                  launched_processes(), ::dlerror()));
}

}  // namespace

void Ranks::join() {
  if (module_ != nullptr || launched_processes() <= 1) return;
  module_ = load_module();
  world_ = module_->start();
  if (world_.size == 1) {
    throw Error(
        fmt::format("{} processes were started, but MPI does not connect them. Use the mpirun of the MPI "
                    "that specvmm was built with, or srun --mpi=pmix.",
                    launched_processes()));
  }
}

void Ranks::leave(const std::string& error) {
  if (module_ == nullptr) return;
  const bool leads = world_.rank == 0;
  if (!leads) send(0, Topic::bye, error);
  for (int rank = 1; leads && rank < world_.size; ++rank) send(rank, Topic::bye);
  while (goodbyes_ < (leads ? world_.size - 1 : 1)) wait();
  module_->finish();
  module_ = nullptr;
}

void Ranks::send(int rank, Topic topic, const std::string& text) const {
  module_->send(rank, static_cast<char>(topic) + text);
}

std::optional<Message> Ranks::receive() {
  Message message;
  if (module_ == nullptr || !module_->receive(message.rank, message.text)) return std::nullopt;
  message.topic = static_cast<Topic>(message.text.at(0));
  message.text.erase(0, 1);
  if (message.topic == Topic::bye) ++goodbyes_;
  return message;
}

Message Ranks::wait() {
  while (true) {
    if (std::optional<Message> message = receive()) return *message;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

Ranks& ranks() {
  static Ranks instance;
  return instance;
}

}  // namespace specvmm::cli
