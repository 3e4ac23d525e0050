#include <absl/strings/str_format.h>
#include <iostream>

#include "client/command.h"
#include "common/input_error.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// Offers the subcommands and flags of the words typed so far, or the values of the last flag if a
// table lists them, and leaves the rest to file names.
constexpr const char* kFunction = R"bash(_subfloor() {
  local command=subfloor word choices typed="${COMP_WORDS[COMP_CWORD]}"
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    _subfloor_choices "$command $word" >/dev/null || break
    command="$command $word"
  done
  choices="$(_subfloor_choices "$command=${COMP_WORDS[COMP_CWORD - 1]}" ||
    _subfloor_choices "$command")"
  COMPREPLY=()
  [[ "$typed" == -* || "$choices" != -* ]] || return 0
  for word in $choices; do
    if [[ "$word" == "$typed"* ]]; then COMPREPLY+=("$word"); fi
  done
}
complete -o default -F _subfloor subfloor
)bash";

std::string Cases(const Command& command, const std::string& words) {
  std::string choices;
  std::string inner;
  for (const Command& sub : command.subcommands) {
    choices += sub.name + " ";
    inner += Cases(sub, words + " " + sub.name);
  }
  for (const Flag& flag : command.flags) {
    if (flag.name.starts_with('-')) choices += flag.name + " ";
    if (flag.choices.empty()) continue;
    std::string values;
    for (const auto& [value, help] : flag.choices) values += value + " ";
    absl::StrAppendFormat(&inner, "    '%s=%s') printf '%%s' '%s' ;;\n", words, flag.name, values);
  }
  return absl::StrFormat("    '%s') printf '%%s' '%s--help' ;;\n", words, choices) + inner;
}

ExitStatus PrintCompletion(const Arguments& arguments) {
  const std::string shell = Lowercase(arguments.Get("SHELL"));
  if (shell != "bash" && shell != "zsh")
    Refuse("completion: unknown shell %s; %s", Quote(shell), Suggest(shell, {"bash", "zsh"}));
  std::cout << (shell == "zsh" ? "autoload -U +X bashcompinit && bashcompinit\n"
                               : "# shellcheck shell=bash\n")
            << "_subfloor_choices() {\n  case \"$1\" in\n"
            << Cases(RootCommand(), "subfloor") << "    *) return 1 ;;\n  esac\n}\n"
            << kFunction;
  return kExitDone;
}

}  // namespace

Command CompletionCommand() {
  return {"completion",
          "Print a script that completes commands and flags",
          {{"SHELL", "", "bash or zsh"}},
          PrintCompletion};
}

}  // namespace subfloor
