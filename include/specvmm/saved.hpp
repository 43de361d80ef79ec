#pragma once

#include <map>
#include <string>
#include <vector>

#include "specvmm/evolve.hpp"
#include "specvmm/limit.hpp"
#include "specvmm/transport.hpp"

namespace specvmm {

/// What a file says about the solution in it. All of it is text, so any study's problem fits.
struct Description {
  /// "solve", "fold", and so on.
  std::string command;
  /// By options' names, with values as on the command line. A parameter is "set NAME", and a function that is
  /// no formula is "data NAME".
  std::map<std::string, std::string> problem;
  /// By the names of the JSON fields. Numbers round-trip, and what does not apply is left out.
  std::map<std::string, std::string> result;
};

/// For a solve or a fold. After a fold, the problem is described at the critical value.
Description describe(const Problem& problem, const Result& result);
Description describe(const Problem& problem, const LimitResult& result);
Description describe(const Problem& problem, const Evolution& evolution, const EvolveResult& result);
Description describe(const Transport& problem, const TransportResult& result);

/// The contents of an .npz file.
struct Saved {
  /// For an evolution, its last state.
  Solution solution;
  Description description = {};
  /// In order of time, and on the box of `solution`, at whose degree they are saved.
  std::vector<Snapshot> snapshots = {};
};

/// Writes the file whole or not at all. Throws FileError, or InvalidInput for snapshots that do not fit.
void save(const std::string& path, const Saved& saved);

/// The solution comes back bit for bit. Throws InvalidInput if the file is missing, damaged, foreign or of a
/// newer format, and FileError if reading it fails.
Saved load(const std::string& path);

}  // namespace specvmm
