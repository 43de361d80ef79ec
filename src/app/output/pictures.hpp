/// Pictures, which the helper specvmm-plot draws from the CSV text that a command would write.
#pragma once

#include <string>

#include "io/formats/writers.hpp"

namespace specvmm::app {

/// Whether the path ends in .png, .svg or .pdf, in any letter case.
bool is_picture(const std::string& path);

/// Checks that the helper and Matplotlib are there. Throws InvalidInput, which says what to install.
void check_plotter(const std::string& option);

/// The problem in a line: "Gauss curvature, K = 2.1, g = r^2 - 1, ε = 0.001".
std::string picture_title(const Description& description);

/// These write the picture whole or not at all, and are thread-safe. They throw FileError.
void draw_table(const std::string& path, const std::string& table, const Description& description);
void draw_solution(const std::string& path, const Saved& saved, const io::Sampling& sampling);

/// For another front end, before any command runs: the words that start the helper.
void use_plotter(std::vector<std::string> words);

}  // namespace specvmm::app
