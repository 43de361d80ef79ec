/// Pictures and animations, which the helper specvmm-plot draws from the CSV text that a command would write.
#pragma once

#include "io/formats/writers.hpp"

namespace specvmm::app {

/// Whether the path ends in .png, .svg, .pdf or .gif, in any letter case.
bool is_picture(const std::string& path);
/// Whether it is the last of those.
bool is_animation(const std::string& path);

struct Picture {
  /// The problem in a line: "Gauss curvature, K = 2.1, g = r^2 - 1, ε = 0.001".
  std::string title;
  /// The parameter of a fold, or nothing.
  std::string critical;
  std::function<void(const io::Sink&)> write_csv;
};

Picture picture_of(std::string table, Description description);
/// With no more points and times than a picture, or an animation, can show.
Picture picture_of(const Saved& saved, const io::Sampling& sampling, bool is_animated);

/// Writes the picture whole or not at all. Thread-safe. Throws FileError.
void draw(const std::string& path, const Picture& picture);

}  // namespace specvmm::app
