#include "cli/command_line.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "app/input/cases.hpp"
#include "base/suggest.hpp"

namespace specvmm::cli {
namespace {

using namespace app;

namespace po = boost::program_options;

/// Splits the words into options with their text, unknown options, and stray words. With no short options and
/// no guessing from prefixes, a value such as -1e-3 or -x^2 is never taken for an option.
std::vector<po::option> tokenize(const std::vector<std::string>& words) {
  po::options_description description;
  for (const Option& option : all_options()) {
    description.add_options()(std::string(option.name).c_str(), new po::untyped_value(option.is_flag()));
  }
  namespace style = po::command_line_style;
  try {
    return po::command_line_parser(words)
        .options(description)
        .style(style::allow_long | style::long_allow_adjacent | style::long_allow_next)
        .allow_unregistered()
        .run()
        .options;
  } catch (const po::invalid_command_line_syntax& error) {
    const bool extra = error.kind() == po::invalid_syntax::extra_parameter;
    refuse(error.get_option_name(), extra ? "takes no value" : "needs a value");
  } catch (const po::error& error) {
    throw InvalidInput("", error.what());
  }
}

[[noreturn]] void refuse_option(const std::string& word) {
  const std::string spelt = word.substr(0, word.find('='));
  const std::string name = spelt.substr(std::min(spelt.find_first_not_of('-'), spelt.size()));
  // Compared without the dashes, which would make any short name look near to any other.
  std::string hint = suggestion(name, option_names());
  for (std::size_t at = 0; (at = hint.find(" '", at)) != std::string::npos; at += 2)
    hint.insert(at + 2, "--");
  throw InvalidInput("", fmt::format("unknown option '{}'.{} See specvmm --help.", spelt, hint));
}

[[noreturn]] void refuse_word(const std::string& word) {
  throw InvalidInput("", fmt::format("unexpected word '{}'. Put a value with spaces in quotes.", word));
}

const Command& find_command(const std::string& word, bool comes_first) {
  std::vector<std::string> names;
  for (const Command& command : all_commands()) {
    if (command.name == word) return command;
    names.emplace_back(command.name);
  }
  if (!comes_first) refuse_word(word);
  std::string hint = suggestion(word, names);
  if (find_builtin_case(word) != nullptr || word.ends_with(".toml")) {
    hint = fmt::format(" Did you mean '--case {}'?", word);
  }
  throw InvalidInput("", fmt::format("unknown command '{}'.{} See specvmm --help.", word, hint));
}

void add_word(CommandLine& line, const std::string& word, bool comes_first) {
  if (word == "-h") {
    line.request.add(*find_option("help"), {}, word);
  } else if (word.starts_with('-') && word.find_first_of("0123456789.") != 1) {
    refuse_option(word);
  } else if (!line.names_command) {
    line.command = &find_command(word, comes_first);
    line.names_command = true;
  } else if (!line.command->operand.empty() && line.request.operand.text().empty()) {
    line.request.operand = {word};
  } else {
    refuse_word(word);
  }
}

void add_option(Request& request, const Option& option, const po::option& token) {
  const std::string origin = "--" + token.string_key;
  const std::string text = token.value.empty() ? "" : token.value.front();
  if (token.original_tokens.size() > 1 && text.starts_with("--")) {
    refuse(origin, fmt::format("needs a value ({}), but '{}' follows it", option.value_name, text));
  }
  request.add(option, option.is_flag() ? Value() : Value{text}, origin);
}

}  // namespace

CommandLine parse_command_line(const std::vector<std::string>& words) {
  CommandLine line{&all_commands().front(), false, {}};
  const std::vector<po::option> tokens = tokenize(words);
  std::vector<const Option*> given;
  for (const po::option& token : tokens) {
    if (token.position_key >= 0) {
      add_word(line, token.value.empty() ? "" : token.value.front(), &token == &tokens.front());
    } else if (const Option* option = find_option(token.string_key)) {
      add_option(line.request, *option, token);
      given.push_back(option);
    } else {
      refuse_option("--" + token.string_key);
    }
  }
  if (!line.names_command) line.command = &default_command(line.request);
  for (const Option* option : given) {
    if (!line.command->takes(option->group)) {
      refuse(fmt::format("--{}", option->name), fmt::format("is not an option of '{}'", line.command->name));
    }
  }
  return line;
}

}  // namespace specvmm::cli
