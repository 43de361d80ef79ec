#include "app/report.hpp"

#include <algorithm>

namespace specvmm::app {

void Report::conclude(Outcome ending, std::string cause) {
  outcome = ending;
  message = std::move(cause);
}

void Report::add(io::Member member) {
  const auto found = std::ranges::find(fields, member.name, &io::Member::name);
  (found == fields.end() ? fields.emplace_back() : *found) = std::move(member);
}

void Report::say(std::string_view line) {
  summary += line;
  if (!line.ends_with('\n')) summary += '\n';
}

io::Record Report::record() const {
  if (outcome.status.empty()) return fields;
  io::Record all{{"status", std::string(outcome.status)}, {"message", message}, {"warnings", warnings}};
  all.insert(all.end(), fields.begin(), fields.end());
  return all;
}

}  // namespace specvmm::app
