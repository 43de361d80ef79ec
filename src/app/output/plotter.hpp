/// Runs the helper specvmm-plot, whatever the host process does with its signals and its children.
#pragma once

#include <string>
#include <vector>

namespace specvmm::app {

/// Runs it between two files. Returns why it failed, or nothing. Thread-safe.
std::string run_plotter(const std::vector<std::string>& arguments, const std::string& input,
                        const std::string& output);

/// Checks that the helper and Matplotlib are there. Throws InvalidInput, which says what to install.
void check_plotter(const std::string& option);

/// For another front end, before any command runs: the words that start the helper.
void use_plotter(std::vector<std::string> words);

}  // namespace specvmm::app
