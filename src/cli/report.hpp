/// What a run has to say. Commands fill it in; only the end of the run prints it, as a summary or as JSON.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace specvmm::cli {

/// How a run ends: the JSON field `status`, and the exit code.
struct Outcome {
  std::string_view status;
  int exit_code = 0;
};

namespace outcome {
inline constexpr Outcome converged{"converged", 0};
inline constexpr Outcome system_failure{"failed", 1};
inline constexpr Outcome invalid{"invalid", 2};
inline constexpr Outcome no_solution{"no-solution", 3};
inline constexpr Outcome failed{"failed", 3};
inline constexpr Outcome unresolved{"unresolved", 4};
}  // namespace outcome

struct Member;
/// A JSON object, in order.
using Record = std::vector<Member>;

/// A named JSON value. An empty optional, and a number that is not finite, are null.
struct Member {
  std::string name;
  std::variant<std::optional<double>, long, bool, std::string, std::vector<int>, std::vector<double>,
               std::vector<std::string>, std::vector<Record>>
      value;
};

class Report {
 public:
  /// A later call replaces an earlier one. Listings and help have no outcome: no status, and exit code 0.
  void conclude(Outcome outcome, std::string message = "");
  void warn(std::string warning);
  /// Adds a field to the JSON object, or replaces the one of that name.
  void add(Member member);
  /// Adds a line to the summary.
  void say(std::string_view line);

  [[nodiscard]] int exit_code() const { return outcome_.exit_code; }
  [[nodiscard]] const std::string& message() const { return message_; }
  [[nodiscard]] const std::string& summary() const { return summary_; }
  /// One line. Bytes that are not UTF-8 become U+FFFD.
  [[nodiscard]] std::string json() const;
  /// The warnings and the message, as lines for standard error.
  [[nodiscard]] std::string diagnostics() const;

 private:
  Outcome outcome_;
  std::string message_;
  std::vector<std::string> warnings_;
  Record fields_;
  std::string summary_;
};

}  // namespace specvmm::cli
