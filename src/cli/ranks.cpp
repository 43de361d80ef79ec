#include "cli/ranks.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <future>
#include <thread>
#include <utility>

#include "cli/launcher.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view stay_local = "For a scan of this process's own, give --local.";

/// Calls `give_up` on another thread if it is still alive after so many seconds. It says early what it waits
/// for.
class Watchdog {
 public:
  Watchdog(double seconds, const Ranks::GiveUp& give_up)
      : thread_([seconds, give_up, ended = ended_.get_future()] {
          const auto lasts = [&](double wait) {
            return ended.wait_for(std::chrono::duration<double>(std::min(wait, 1e9))) ==
                   std::future_status::timeout;
          };
          constexpr double silence = 5;
          if (!lasts(std::min(seconds, silence))) return;
          if (seconds > silence) {
            fmt::print(stderr, "specvmm: waiting for all {} MPI ranks to start this scan. {}\n",
                       launched_processes(), stay_local);
            if (!lasts(seconds - silence)) return;
          }
          give_up(fmt::format("not all of the {} MPI ranks started this scan within max-seconds = {:g}. {}",
                              launched_processes(), seconds, stay_local));
        }) {}
  ~Watchdog() {
    ended_.set_value();
    thread_.join();
  }
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;

 private:
  std::promise<void> ended_;
  std::thread thread_;
};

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
                  "(Debian: libopenmpi-dev) and build again, or give --local.",
                  launched_processes(), ::dlerror()));
}

}  // namespace

std::string Ranks::join(double seconds, const GiveUp& give_up) {
  if (std::exchange(has_tried_, true) || launched_processes() <= 1) return "";
  if (is_below_a_rank())
    return "an MPI program started this scan, so it is not shared among the ranks. Give --local to say so.";
  if (!claim_rank()) {
    throw Error(
        fmt::format("these MPI ranks have shared a scan already, and MPI can start only once in each. "
                    "Give each shared scan its own mpirun. {}",
                    stay_local));
  }
  module_ = load_module();
  const Watchdog watchdog(seconds, give_up);
  world_ = module_->start();
  if (world_.size == 1) {
    throw Error(
        fmt::format("{} processes were started, but MPI does not connect them. Use the mpirun of the MPI "
                    "that specvmm was built with, or srun --mpi=pmix.",
                    launched_processes()));
  }
  return "";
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
