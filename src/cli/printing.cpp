#include "cli/printing.hpp"

#include <nlohmann/json.hpp>

namespace specvmm::cli {
namespace {

using Json = nlohmann::ordered_json;

struct ToJson {
  Json operator()(const io::Record& record) const {
    Json object = Json::object();
    for (const io::Member& member : record) object[member.name] = std::visit(*this, member.value);
    return object;
  }
  Json operator()(const io::Table& table) const {
    Json array = Json::array();
    for (const io::Record& record : table) array.push_back((*this)(record));
    return array;
  }
  Json operator()(const std::optional<double>& number) const { return number ? Json(*number) : Json(); }
  Json operator()(const auto& value) const { return Json(value); }
};

}  // namespace

std::string json_text(const app::Report& report) {
  return ToJson()(report.record()).dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string diagnostics(const app::Report& report) {
  std::string text;
  for (const std::string& warning : report.warnings) text += "specvmm: warning: " + warning + "\n";
  if (!report.message.empty()) text += "specvmm: " + report.message + "\n";
  return text;
}

}  // namespace specvmm::cli
