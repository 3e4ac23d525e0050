#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <list>

#include "client/command.h"
#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "worker/plugin/protocol.h"

namespace subfloor {
namespace {

// One command with its parser, and what that parser saw.
struct Parser {
  const Command* command;
  CLI::App* app;
  Arguments arguments;
};

// A list may be too long for a command line, so @FILE stands for the numbers in that file.
std::string ValueOf(const Flag& flag, const std::string& given) {
  constexpr size_t kMostBytes = 64 << 20;
  if (flag.value != "LIST" || !given.starts_with('@')) return given;
  const std::string text = DecodeText(ReadFile(given.substr(1), kMostBytes));
  std::string list;
  for (const std::string_view item : Split(text, ", \t\n")) {
    if (!item.empty()) list.append(list.empty() ? "" : ",").append(item);
  }
  return list;
}

void Declare(const Command& command, const std::string& words, CLI::App& app,
             std::list<Parser>& parsers) {
  Arguments& arguments = parsers.emplace_back(Parser{&command, &app, {}}).arguments;
  app.allow_extras();
  app.footer("Example:\n  " + ExampleOf(words));
  for (const Flag& flag : command.flags) {
    const std::string names = flag.alias.empty() ? flag.name : flag.alias + "," + flag.name;
    const bool positional = !flag.name.starts_with('-');
    if (flag.value.empty() && !positional) {
      app.add_flag_callback(
          names, [&] { arguments.Set(flag.name, {"true"}); }, flag.help);
      continue;
    }
    if (flag.name.ends_with("...")) {
      app.add_option_function<std::vector<std::string>>(
             flag.name.substr(0, flag.name.size() - 3),
             [&](const std::vector<std::string>& values) { arguments.Set(flag.name, values); },
             flag.help)
          ->type_name("")
          ->required();
      continue;
    }
    if (flag.repeats) {
      app.add_option_function<std::vector<std::string>>(
             names,
             [&](const std::vector<std::string>& values) { arguments.Set(flag.name, values); },
             flag.help)
          ->type_name(flag.value)
          ->allow_extra_args(false);
      continue;
    }
    app.add_option_function<std::string>(
           names,
           [&](const std::string& value) { arguments.Set(flag.name, {ValueOf(flag, value)}); },
           flag.help)
        ->type_name(flag.value)
        ->required(positional && !flag.optional);
  }
  for (const Command& inner : command.subcommands) {
    Declare(inner, words + " " + inner.name, *app.add_subcommand(inner.name, inner.summary),
            parsers);
  }
  app.require_subcommand(0, 1);
}

void RefuseExtras(const Parser& parser) {
  const std::vector<std::string> extras = parser.app->remaining();
  for (const std::string& extra : extras) {
    if (extra == "--") continue;
    std::vector<std::string> choices;
    for (const Command& inner : parser.command->subcommands) choices.push_back(inner.name);
    for (const Flag& flag : parser.command->flags) {
      if (flag.name.starts_with('-')) choices.push_back(flag.name);
    }
    const std::string_view word = Split(extra, "=")[0];
    if (parser.command->run && !word.starts_with('-')) {
      Refuse("%s: one argument too many: %s", parser.command->name, Quote(extra));
    }
    Refuse("%s does not take %s; %s", parser.command->name, Quote(word), Suggest(word, choices));
  }
}

int Run(int argc, char** argv) {
  const Command root = RootCommand();
  CLI::App app(root.summary, root.name);
  app.set_version_flag("--version", "subfloor " SUBFLOOR_VERSION);
  std::list<Parser> parsers;
  Declare(root, root.name, app, parsers);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    Refuse("%s; --help lists the flags", error.what());
  }
  const Parser* chosen = &parsers.front();
  for (const Parser& parser : parsers) {
    if (!parser.app->parsed()) continue;
    RefuseExtras(parser);
    chosen = &parser;
  }
  if (chosen->command->run) return chosen->command->run(chosen->arguments);
  std::cerr << chosen->app->help();
  return kExitBadInput;
}

}  // namespace
}  // namespace subfloor

int main(int argc, char** argv) {
  // Names resolve as they do for every other program on the machine, and errors are ours to word.
  setenv("GRPC_DNS_RESOLVER", "native", 0);  // NOLINT(concurrency-mt-unsafe): no threads yet
  setenv("GRPC_VERBOSITY", "NONE", 0);       // NOLINT(concurrency-mt-unsafe)
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  if (argc == 2 && std::string_view(argv[1]) == subfloor::kPluginHostArgument)
    return subfloor::HostPlugin();
  try {
    const int status = subfloor::Run(argc, argv);
    if (!std::cout.flush()) throw std::runtime_error("could not write the output");
    return status;
  } catch (const std::exception& error) {
    std::cerr << "subfloor: " << subfloor::Printable(error.what()) << '\n';
    const bool bad_input = dynamic_cast<const subfloor::InputError*>(&error) != nullptr;
    return bad_input ? subfloor::kExitBadInput : subfloor::kExitFault;
  }
}
