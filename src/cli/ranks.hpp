/// The processes that an MPI launcher started together. Without a launcher there is one, and MPI is not
/// loaded.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/mpi/module.hpp"

namespace specvmm::cli {

enum class Topic : char {
  hello = 'h',  ///< to rank 0: "JOBS CHECKSUM", with the checksum of its fingerprint; from rank 0: start
  want = 'w',   ///< to rank 0: one job is idle
  row = 'r',    ///< to rank 0: "INDEX ROW"
  run = 'p',    ///< from rank 0: "BEGIN END"
  bye = 'b',    ///< the sender's last message; to rank 0, with its error if it had one
};

struct Message {
  int rank = 0;
  Topic topic = Topic::bye;
  std::string text;
};

class Ranks {
 public:
  /// Gets the reason on another thread, and must end the process: a start of MPI cannot be called off.
  using GiveUp = std::function<void(const std::string&)>;

  /// Joins the other ranks, if a launcher started any and that has not been tried. It waits so many seconds
  /// for them. Returns a warning or nothing. Throws Error.
  std::string join(double seconds, const GiveUp& give_up);
  /// Says goodbye and waits until the others have, so that no rank is left waiting whatever went wrong.
  void leave(const std::string& error);

  [[nodiscard]] const MpiWorld& world() const { return world_; }
  void send(int rank, Topic topic, const std::string& text = "") const;
  /// Does not wait.
  std::optional<Message> receive();
  Message wait();

 private:
  const MpiModule* module_ = nullptr;
  MpiWorld world_;
  bool has_tried_ = false;
  int goodbyes_ = 0;
};

/// Those of this process.
Ranks& ranks();

}  // namespace specvmm::cli
