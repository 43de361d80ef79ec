#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace specvmm {

/// The base of every error that the library throws. A problem that has no solution is a Result, not an error.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The problem or the settings cannot be used as given. what() is "option: reason".
class InvalidInput : public Error {
 public:
  InvalidInput(std::string option, std::string reason)
      : Error(option.empty() ? reason : option + ": " + reason),
        option_(std::move(option)),
        reason_(std::move(reason)) {}

  /// The option at fault as the command line spells it, without dashes ("f", "bc-value"), or a
  /// parameter as "set NAME". Empty when no single option is at fault.
  [[nodiscard]] const std::string& option() const noexcept { return option_; }
  [[nodiscard]] const std::string& reason() const noexcept { return reason_; }

 private:
  std::string option_;
  std::string reason_;
};

/// A file could not be read or written.
class FileError : public Error {
 public:
  using Error::Error;
};

}  // namespace specvmm
