/// What another front end, such as Python, adds to a command that it runs in its own process.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/data.hpp"
#include "io/description.hpp"

namespace specvmm::cli {

/// While it lives, it is the host of the commands that run on this thread.
class Host {
 public:
  Host();
  ~Host();
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  /// Null in the program.
  static Host* current();

  /// Added to the problem's.
  std::map<std::string, Function> functions;
  /// Gridded values in memory, by the text that stands in place of a file's path.
  std::map<std::string, std::function<io::GriddedData()>> arrays;
  /// Called at every report of progress. It may end the command by throwing what is no std::exception.
  std::function<void(const Progress&)> progress = [](const Progress&) {};

  /// What the command found.
  std::optional<Solution> solution;
  /// A transport's other potential.
  std::optional<Solution> inverse;
  std::vector<Snapshot> snapshots;
  io::Description description;

 private:
  Host* previous_;
};

}  // namespace specvmm::cli
