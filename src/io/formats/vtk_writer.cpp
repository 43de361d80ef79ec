#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "io/formats/writers.hpp"
#include "io/text/encoding.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::io {
namespace {

constexpr std::string_view byte_order =
    std::endian::native == std::endian::big ? "BigEndian" : "LittleEndian";

/// VTK stores a string as the numbers of its bytes, so no text can be taken for markup.
std::string text_array(std::string_view name, const Texts& texts) {
  std::string codes;
  for (const auto& [key, text] : texts) {
    for (const char byte : valid_utf8(fmt::format("{} = {}", key, text))) {
      if (byte != 0) codes += fmt::format("{} ", static_cast<int>(static_cast<signed char>(byte)));
    }
    codes += "0 ";
  }
  return fmt::format(R"(      <Array type="String" Name="{}" NumberOfTuples="{}" format="ascii">{}</Array>)"
                     "\n",
                     name, texts.size(), codes);
}

/// A transport's grid also has each point's move as one vector.
bool has_map(const Sampling& sampling) { return std::ranges::count(sampling.fields, "map_x") > 0; }

/// A rectilinear grid, or a structured one whose points have moved.
std::string vtk_header(const Grid& axes, const Sampling& sampling, const Description& description,
                       std::optional<double> time, bool is_moved) {
  std::uint64_t offset = 0;
  const auto array = [&](std::string_view name, std::size_t count, std::size_t components = 1) {
    return fmt::format(R"(        <DataArray type="Float64" Name="{}"{} format="appended" offset="{}"/>)"
                       "\n",
                       name, components == 1 ? "" : R"( NumberOfComponents="3")",
                       std::exchange(offset, offset + sizeof(offset) + count * components * sizeof(double)));
  };
  std::string fields;
  for (const std::string& field : sampling.fields) fields += array(field, point_count(axes));
  if (has_map(sampling)) fields += array("displacement", point_count(axes), 3);
  std::string coordinates = is_moved ? array("points", point_count(axes), 3) : "";
  for (std::size_t a = 0; a < axes.size() && !is_moved; ++a)
    coordinates += array({&"xyz"[a], 1}, axes[a].size());
  std::string notes = text_array("problem", description.problem) + text_array("result", description.result);
  if (time) {
    notes += fmt::format(
        R"(      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{}</DataArray>)"
        "\n",
        *time);
  }
  const std::string extent =
      fmt::format("0 {} 0 {} 0 {}", axes[0].size() - 1, axes[1].size() - 1, axes[2].size() - 1);
  return fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="{5}" version="1.0" byte_order="{0}" header_type="UInt64">
  <{5} WholeExtent="{1}">
    <FieldData>
{2}    </FieldData>
    <Piece Extent="{1}">
      <PointData Scalars="u">
{3}      </PointData>
      <{6}>
{4}      </{6}>
    </Piece>
  </{5}>
  <AppendedData encoding="raw">
_)",
                     byte_order, extent, notes, fields, coordinates,
                     is_moved ? "StructuredGrid" : "RectilinearGrid", is_moved ? "Points" : "Coordinates");
}

/// An appended array starts with its size in bytes.
void start_array(AtomicFile& file, std::size_t count) {
  file.write(bytes_of(std::array<std::uint64_t, 1>{count * sizeof(double)}));
}

/// From the last axis fastest to VTK's order, the first fastest.
std::vector<double> transposed(const Grid& grid, const std::vector<double>& values) {
  if (grid.size() == 1) return values;
  const std::size_t depth = grid.size() == 3 ? grid[2].size() : 1;
  const std::size_t plane = depth * grid[1].size();
  std::vector<double> result;
  result.reserve(values.size());
  for (std::size_t k = 0; k < depth; ++k) {
    for (std::size_t row = k; row < plane; row += depth) {
      for (std::size_t at = row; at < values.size(); at += plane) result.push_back(values[at]);
    }
  }
  return result;
}

/// Calls visit(slab) in VTK's order.
void for_each_layer(const Grid& grid, const std::function<void(const Grid&)>& visit) {
  for_each_slab({grid.rbegin(), grid.rend()}, [&](const Grid& reversed) {
    visit({reversed.rbegin(), reversed.rend()});
  });
}

/// slope · ∇u + share · x, with three components at each point.
void write_vectors(AtomicFile& file, const Snapshot& state, const Sampling& sampling, double slope,
                   double share) {
  start_array(file, 3 * point_count(sampling.grid));
  for_each_layer(sampling.grid, [&](const Grid& slab) {
    std::vector<double> vectors(3 * point_count(slab));
    const std::vector<Vector> points =
        sampling.fitted_to ? sampling.fitted_to->points(slab) : std::vector<Vector>();
    for (std::size_t a = 0; a < slab.size(); ++a) {
      const Vector own = points.empty() ? spectral::spread_along(static_cast<int>(a), slab) : points[a];
      std::vector<double> part = slope == 0
                                     ? std::vector<double>(own.size())
                                     : sampling.columns(state, slab, {std::string("u") + "xyz"[a]}).front();
      combine(slope, part, share, own, part);
      part = transposed(slab, part);
      for (std::size_t i = 0; i < part.size(); ++i) vectors[3 * i + a] = part[i];
    }
    file.write(bytes_of(vectors));
  });
}

void write_piece(AtomicFile& file, const Snapshot& state, const Description& description,
                 const Sampling& sampling, bool has_time, bool is_moved) {
  Grid axes = sampling.grid;
  axes.resize(3, {0});
  file.write(
      vtk_header(axes, sampling, description, has_time ? std::optional(state.t) : std::nullopt, is_moved));
  for (const std::string& field : sampling.fields) {
    start_array(file, point_count(axes));
    for_each_layer(sampling.grid, [&](const Grid& slab) {
      file.write(bytes_of(transposed(slab, sampling.columns(state, slab, {field}).front())));
    });
  }
  if (has_map(sampling)) write_vectors(file, state, sampling, 1, -1);
  if (is_moved) write_vectors(file, state, sampling, has_map(sampling) ? 1 : 0, has_map(sampling) ? 0 : 1);
  for (std::size_t a = 0; a < axes.size() && !is_moved; ++a) {
    start_array(file, axes[a].size());
    file.write(bytes_of(axes[a]));
  }
  file.write("\n  </AppendedData>\n</VTKFile>\n");
}

/// The index's own name, less what XML cannot hold and what VTK would take for a folder.
std::string piece_stem(const AtomicFile& index) {
  std::string stem = valid_utf8(index.target().stem().string());
  std::ranges::replace_if(
      stem, [](unsigned char c) { return c < ' ' || c == '\\'; }, '_');
  return stem;
}

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text)
    safe += c == '&'   ? "&amp;"
            : c == '<' ? "&lt;"
            : c == '>' ? "&gt;"
            : c == '"' ? "&quot;"
                       : std::string(1, c);
  return safe;
}

double vtr_size(const Sampling& sampling) {
  return static_cast<double>(sizeof(double) *
                             (sampling.fields.size() + (has_map(sampling)    ? 6
                                                        : sampling.fitted_to ? 3
                                                                             : 0)) *
                             point_count(sampling.grid));
}

template <bool IsMoved>
void write_state(AtomicFile& file, const Saved& saved, const Sampling& sampling) {
  write_piece(file, states_of(saved).back(), saved.description, sampling,
              saved.description.result.contains("time"), IsMoved);
}

void write_pvd(AtomicFile& file, const Saved& saved, const Sampling& sampling) {
  const std::vector<Snapshot> series = states_of(saved);
  std::string entries;
  for (std::size_t k = 0; k < series.size(); ++k) {
    const std::string name =
        fmt::format("{}-{:04}.{}", piece_stem(file), k, sampling.fitted_to ? "vts" : "vtr");
    AtomicFile piece(file.target().parent_path() / name);
    write_piece(piece, series[k], saved.description, sampling, true, sampling.fitted_to != nullptr);
    piece.commit();
    entries += fmt::format(R"(    <DataSet timestep="{}" part="0" file="{}"/>)"
                           "\n",
                           series[k].t, escaped(name));
  }
  file.write(fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="Collection" version="1.0" byte_order="{}">
  <Collection>
{}  </Collection>
</VTKFile>
)",
                         byte_order, entries));
}

}  // namespace

constexpr Writer vtr_writer{".vtr", vtr_size, write_state<false>};
constexpr Writer vts_writer{".vts", vtr_size, write_state<true>};
constexpr Writer pvd_writer{".pvd", vtr_size, write_pvd};

}  // namespace specvmm::io
