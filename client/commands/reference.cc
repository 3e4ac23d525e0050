#include <absl/strings/str_format.h>
#include <absl/strings/str_replace.h>
#include <algorithm>
#include <iostream>

#include "client/command.h"
#include "client/spec/flags.h"

namespace subfloor {
namespace {

std::string Rows(const Flags& flags) {
  std::string text = "| Flag | Meaning |\n|---|---|\n";
  for (const Flag& flag : flags) {
    const std::string name = (flag.alias.empty() ? "" : flag.alias + ", ") + flag.name +
                             (flag.value.empty() ? "" : " " + flag.value);
    absl::StrAppendFormat(&text, "| `%s` | %s |\n", absl::StrReplaceAll(name, {{"|", "\\|"}}),
                          flag.help);
  }
  for (const Flag& flag : flags) {
    if (flag.choices.empty()) continue;
    absl::StrAppendFormat(&text, "\n| `%s` | Meaning |\n|---|---|\n", flag.name);
    for (const auto& [choice, help] : flag.choices)
      absl::StrAppendFormat(&text, "| `%s` | %s |\n", choice, help);
  }
  return text + "\n";
}

// Flags that many commands share are listed once.
std::vector<std::pair<std::string, Flags>> Groups() {
  return {{"code", CodeFlags()},
          {"channel", ChannelFlags()},
          {"decoder", DecoderFlags()},
          {"job", JobFlags()},
          {"store", StoreFlags()}};
}

// Takes a group out of `flags` if they have all of it.
bool TakeGroup(Flags& flags, const Flags& group) {
  const auto in_group = [&](const Flag& flag) {
    return std::ranges::any_of(group, [&](const Flag& other) {
      return other.name == flag.name && other.help == flag.help;
    });
  };
  return std::ranges::count_if(flags, in_group) == std::ssize(group) &&
         std::erase_if(flags, in_group) > 0;
}

std::string Sections(const Command& command, const std::string& words) {
  std::string text;
  for (const Command& inner : command.subcommands)
    text += Sections(inner, words + " " + inner.name);
  if (!command.run) return text;
  std::string usage = words;
  for (const Flag& flag : command.flags) usage += flag.name.starts_with('-') ? "" : " " + flag.name;
  Flags own = command.flags;
  std::string shared;
  for (const auto& [name, group] : Groups()) {
    if (TakeGroup(own, group))
      absl::StrAppendFormat(&shared, "%s[%s](#%s-flags)",
                            shared.empty() ? " Also takes these flags: " : ", ", name, name);
  }
  return absl::StrFormat("## %s\n\n%s.%s\n\n    %s\n\n%s", usage, command.summary,
                         shared.empty() ? "" : shared + ".", ExampleOf(words),
                         own.empty() ? "" : Rows(own));
}

ExitStatus PrintReference(const Arguments& /*arguments*/) {
  std::string text = "# Commands\n\n`subfloor reference` prints this page.\n\n" +
                     Sections(RootCommand(), "subfloor");
  for (const auto& [name, group] : Groups()) text += "## " + name + " flags\n\n" + Rows(group);
  text.pop_back();
  std::cout << text;
  return kExitDone;
}

}  // namespace

Command ReferenceCommand() {
  return {"reference", "Print the reference of all commands, as Markdown", {}, PrintReference};
}

}  // namespace subfloor
