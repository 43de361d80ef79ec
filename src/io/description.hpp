/// What a file says about the solution in it. All of it is text, so any command's problem fits.
#pragma once

#include <map>
#include <string>

#include "specvmm/evolve.hpp"
#include "specvmm/transport.hpp"

namespace specvmm::io {

using Texts = std::map<std::string, std::string>;

struct Description {
  /// "solve", "fold", and so on.
  std::string command;
  /// By options' names, with values as on the command line. A parameter is "set NAME", and a function that is
  /// no formula is "data NAME".
  Texts problem;
  /// By the names of the JSON fields. Numbers round-trip, and what does not apply is left out.
  Texts result;
};

Texts problem_texts(const Problem& problem);
Texts result_texts(const Result& result);

/// For a fold, pass the problem at the critical value.
Description describe(const std::string& command, const Problem& problem, const Result& result);
Description describe(const Problem& problem, const Evolution& evolution, const EvolveResult& result);
Description describe(const Transport& problem, const TransportResult& result);
/// From a transport's description, that of its inverse map.
Description inverted(Description transport);

}  // namespace specvmm::io
