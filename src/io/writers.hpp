/// The formats that a solution can be written in, chosen by the file's extension.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/atomic_file.hpp"
#include "io/description.hpp"
#include "io/fields.hpp"
#include "io/grid.hpp"
#include "specvmm/solution.hpp"

namespace specvmm::io {

/// What to write of a solution.
struct Sampling {
  Grid grid;
  /// From select_fields().
  std::vector<std::string> fields;
  /// Empty unless a field needs it.
  PointFunction exact;
  Description description = {};
  /// For a series: the state that its run ended in, if that is not the last frame.
  std::optional<Solution> last_state = {};
};

/// One snapshot of a series.
struct Frame {
  double t = 0;
  Solution solution;
  /// At this time; it takes the place of Sampling::exact.
  PointFunction exact;
};

struct Writer {
  /// In lower case, with the dot.
  std::string_view extension;
  /// The likely size in bytes of one solution or snapshot.
  double (*size)(const Sampling&);
  void (*write)(AtomicFile&, const Solution&, const Sampling&);
  /// Null for .vtr, whose series is a .pvd, and for .vts. The series is not empty.
  void (*write_series)(AtomicFile&, std::span<const Frame>, const Sampling&);
};

/// The formats that the command line has drawn, and that have no writer here.
inline constexpr std::array<std::string_view, 3> picture_extensions{".png", ".svg", ".pdf"};

/// In lower case, with the dot.
std::string extension_of(const std::string& path);

/// Where a series goes that was asked for at `path`: u.pvd for u.vtr, and otherwise there.
std::string series_path(const std::string& path);

/// The writer for a path's extension, in any letter case. Throws InvalidInput for `option`.
const Writer& writer_for(const std::string& path, const std::string& option);

}  // namespace specvmm::io
