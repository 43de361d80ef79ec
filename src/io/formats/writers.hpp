/// The formats that a solution can be written in, chosen by the file's extension.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "io/file.hpp"
#include "io/formats/description.hpp"
#include "io/formats/fields.hpp"

namespace specvmm::io {

/// A known solution, at a time that only an evolution's depends on.
using Exact = std::function<Function(double t)>;

/// What a grid file holds of a solution.
struct Sampling {
  Grid grid;
  /// From select_fields().
  std::vector<std::string> fields;
  /// May be empty unless a field needs it.
  Exact exact = {};
  /// Unless it is null, the grid holds positions in this region.
  std::shared_ptr<const geometry::Region> fitted_to = {};

  /// The same with positions, if the region is curved, and with at most so many along an axis.
  [[nodiscard]] Sampling fitted(std::shared_ptr<const geometry::Region> region,
                                std::size_t most = SIZE_MAX) const;

  /// The values of these fields on a part of the grid.
  [[nodiscard]] std::vector<std::vector<double>> columns(const Snapshot& state, const Grid& slab,
                                                         const std::vector<std::string>& names) const {
    return sample_fields(state.solution, exact ? exact(state.t) : Function(), names, slab,
                         fitted_to != nullptr);
  }
};

/// What grid files show: the snapshots if there are any, and otherwise the solution at its time.
std::vector<Snapshot> states_of(const Saved& saved);

struct Writer {
  /// In lower case, with the dot.
  std::string_view extension;
  /// The likely size in bytes of one state.
  double (*size)(const Sampling&);
  void (*write)(AtomicFile&, const Saved&, const Sampling&);
};

/// The formats that are drawn, and that have no writer here.
inline constexpr std::array<std::string_view, 3> picture_extensions{".png", ".svg", ".pdf"};
inline constexpr std::string_view animation_extension = ".gif";

/// The writer for a path's extension, in any letter case. Throws InvalidInput for `option`.
const Writer& writer_for(const std::string& path, const std::string& option);

/// The header [t,]x,y[,z],u,..., then a row for each point with the shortest numbers that round-trip.
extern const Writer csv_writer;
/// The same text, piece by piece.
using Sink = std::function<void(std::string_view)>;
void write_csv(const Sink& sink, const Saved& saved, const Sampling& sampling);

/// VTK's XML with raw appended data, for one state: a rectilinear grid, or a structured one whose points
/// follow a curved boundary, or for a map are moved to the gradient there.
extern const Writer vtr_writer, vts_writer;
/// Writes each state to NAME-0000.vtr and so on, or .vts on a curved region, beside the file, which becomes
/// their index.
extern const Writer pvd_writer;

}  // namespace specvmm::io
