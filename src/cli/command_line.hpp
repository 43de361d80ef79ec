#pragma once

#include <string>
#include <vector>

#include "app/commands.hpp"

namespace specvmm::cli {

struct CommandLine {
  const app::Command* command = nullptr;
  /// False where the default command was taken.
  bool names_command = false;
  app::Request request;
};

/// Reads the words after the program's name. Throws InvalidInput.
CommandLine parse_command_line(const std::vector<std::string>& words);

}  // namespace specvmm::cli
