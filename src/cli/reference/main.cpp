/// specvmm_reference VERSION MAN_PAGE COMPLETION writes those two files, as part of the build.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>
#include <fstream>

#include "app/commands.hpp"
#include "app/input/case_file.hpp"

namespace specvmm::cli {
namespace {

using namespace app;

/// Text that roff prints as it stands, so that it can be pasted into a shell.
std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    constexpr std::string_view special = "\\-'^~";
    constexpr std::string_view escapes[] = {"\\e", "\\-", "\\(aq", "\\(ha", "\\(ti"};
    const std::size_t at = special.find(c);
    escaped += at == std::string_view::npos ? std::string_view(&c, 1) : escapes[at];
  }
  return escaped;
}

std::string entry(std::string_view term, std::string_view value, std::string_view text) {
  return fmt::format(".TP\n\\fB{}\\fR{}\n{}\n", roff(term),
                     value.empty() ? "" : fmt::format(" \\fI{}\\fR", roff(value)), roff(text));
}

std::string options_section() {
  std::string text = ".SH OPTIONS\n";
  std::vector<Group> done;
  for (const Option& first : all_options()) {
    if (std::ranges::count(done, first.group) > 0) continue;
    done.push_back(first.group);
    std::vector<std::string_view> takers;
    for (const Command& command : all_commands()) {
      if (command.takes(first.group)) takers.push_back(command.name);
    }
    text += fmt::format(".SS {}\nFor {}.\n", title(first.group), fmt::join(takers, ", "));
    for (const Option& option : all_options()) {
      if (option.group == first.group)
        text += entry(fmt::format("--{}", option.name), option.value_name, option.meaning());
    }
  }
  return text;
}

std::string man_page(std::string_view version) {
  std::string text = fmt::format(R"(.TH SPECVMM 1 "" "specvmm {}" "User Commands"
.nh
.ad l
.SH NAME
specvmm \- spectral solver for fully nonlinear PDEs
.SH SYNOPSIS
.B specvmm
[\fICOMMAND\fR] [\fIOPTIONS\fR]
.SH DESCRIPTION
Solves fully nonlinear second-order equations on boxes in one to three dimensions, by the vanishing moment
method. It chooses the first guess, the path and the degree, and estimates its error.
A summary goes to standard output; progress and warnings go to standard error.
.SH COMMANDS
The default is \fB{}\fR.
)",
                                 version, all_commands().front().name);
  for (const Command& command : all_commands()) text += entry(command.name, command.operand, command.summary);
  text += options_section() + ".SH EXIT STATUS\n";
  for (const auto& [code, cause] : exit_codes) text += entry(std::to_string(code), "", cause);
  text += ".SH EXAMPLES\n.nf\n";
  for (const Command& command : all_commands()) {
    for (const std::string_view example : command.examples) text += roff(example) + "\n";
  }
  return text + ".fi\n.SH SEE ALSO\nThe manual, in share/doc/specvmm under the installation's prefix.\n";
}

/// What the shell does to complete an option's value.
std::string value_action(const Option& option) {
  std::vector<std::string> words = option.choices();
  if (option.name == "case") {
    for (const BuiltinCase& builtin : builtin_cases()) words.emplace_back(builtin.name);
  }
  const auto mentions = [&](std::string_view word) {
    return option.value_name.find(word) != std::string::npos;
  };
  return fmt::format("words='{}' files={}", fmt::join(words, " "),
                     mentions("FILE") || mentions("PATTERN") ? "yes" : "");
}

/// The names of the options that any of the commands takes.
std::string option_words(const std::vector<Command>& commands) {
  std::string words;
  for (const Option& option : all_options()) {
    if (std::ranges::any_of(commands, [&](const Command& command) { return command.takes(option.group); }))
      words += fmt::format(" --{}", option.name);
  }
  return trim(words);
}

std::string completion() {
  std::vector<std::string_view> names;
  std::string by_command;
  for (const Command& command : all_commands()) {
    names.push_back(command.name);
    const std::string operand = command.name == "cases"   ? value_action(*find_option("case")) + " files="
                                : command.operand.empty() ? "words="
                                                          : "words= files=yes";
    by_command += fmt::format("    {}) options='{}' {} ;;\n", command.name, option_words({command}), operand);
  }
  std::string by_option;
  for (const Option& option : all_options()) {
    if (!option.is_flag()) by_option += fmt::format("    --{}) {} ;;\n", option.name, value_action(option));
  }
  return fmt::format(R"sh(# bash completion for specvmm
_specvmm() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} options words= files= command=
  ((COMP_CWORD > 1)) && command=${{COMP_WORDS[1]}}
  # bash splits --case=gauss and --data f=FILE at the sign.
  if [[ $current == = ]]; then
    current=
  elif [[ $previous == = ]]; then
    previous=${{COMP_WORDS[COMP_CWORD - 2]}}
  fi
  [[ $previous != -* && $COMP_LINE == *"$previous="* ]] && files=yes
  case $command in
{}    '') options='{}' words='{}' ;;
    *) options='{}' ;;
  esac
  [[ $current == -* || -z $current$words$files ]] && words=$options files=
  case $previous in
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  if [[ $files ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${{#COMPREPLY[@]}}" COMPREPLY < <(compgen -f -- "$current")
  fi
  return 0
}}
complete -F _specvmm specvmm
)sh",
                     by_command, option_words({solve_command()}), fmt::join(names, " "),
                     option_words({solve_command(), evolve_command()}), by_option);
}

bool write(const char* path, const std::string& text) {
  if (std::ofstream(path) << text << std::flush) return true;
  std::perror(path);
  return false;
}

}  // namespace
}  // namespace specvmm::cli

int main(int count, char** words) {
  using namespace specvmm::cli;
  return count == 4 && write(words[2], man_page(words[1])) && write(words[3], completion()) ? 0 : 1;
}
