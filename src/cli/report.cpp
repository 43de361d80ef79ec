#include "cli/report.hpp"

#include <nlohmann/json.hpp>

namespace specvmm::cli {
namespace {

using Json = nlohmann::ordered_json;

void add_members(Json& object, const Record& record);

struct ToJson {
  Json operator()(const std::optional<double>& number) const { return number ? Json(*number) : Json(); }
  Json operator()(const std::vector<Record>& records) const {
    Json array = Json::array();
    for (const Record& record : records) add_members(array.emplace_back(Json::object()), record);
    return array;
  }
  Json operator()(const auto& value) const { return Json(value); }
};

void add_members(Json& object, const Record& record) {
  for (const Member& member : record) object[member.name] = std::visit(ToJson(), member.value);
}

}  // namespace

void Report::conclude(Outcome outcome, std::string message) {
  outcome_ = outcome;
  message_ = std::move(message);
}

void Report::warn(std::string warning) { warnings_.push_back(std::move(warning)); }

void Report::add(Member member) { fields_.push_back(std::move(member)); }

void Report::say(std::string_view line) {
  summary_ += line;
  if (!line.ends_with('\n')) summary_ += '\n';
}

std::string Report::json() const {
  Json object = Json::object();
  if (!outcome_.status.empty()) {
    add_members(object,
                {{"status", std::string(outcome_.status)}, {"message", message_}, {"warnings", warnings_}});
  }
  add_members(object, fields_);
  return object.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string Report::diagnostics() const {
  std::string text;
  for (const std::string& warning : warnings_) text += "specvmm: warning: " + warning + "\n";
  if (!message_.empty()) text += "specvmm: " + message_ + "\n";
  return text;
}

}  // namespace specvmm::cli
