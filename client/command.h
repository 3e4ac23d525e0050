#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace subfloor {

enum ExitStatus { kExitDone = 0, kExitFault = 1, kExitBadInput = 2 };

struct Flag {
  std::string
      name;  // "--seed", or a word in capitals for an argument: "JOB", or "JOB..." for several.
  std::string value;  // What it takes, for the help. Empty for a switch or an argument.
  std::string help;
  std::string field;  // The path of the message field that it sets, if it sets one.
  std::string alias;  // A short name such as "-o".
  // The values that it takes, each with its meaning, if a table lists them.
  std::vector<std::pair<std::string, std::string>> choices;
  bool optional = false;  // An argument that may be left out.
  bool repeats = false;   // A flag that may be given several times.
};

using Flags = std::vector<Flag>;

inline Flags operator+(Flags first, const Flags& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

// The flags that were given, by name. A switch has the value "true".
class Arguments {
 public:
  void Set(const std::string& name, std::vector<std::string> values) {
    values_[name] = std::move(values);
  }
  void Remove(const std::string& name) { values_.erase(name); }
  bool Has(const std::string& name) const { return values_.contains(name); }
  std::string Get(const std::string& name, const std::string& otherwise = "") const {
    return Has(name) ? values_.at(name).front() : otherwise;
  }
  const std::vector<std::string>& GetAll(const std::string& name) const { return values_.at(name); }

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

// A subcommand has either `run` or subcommands of its own.
struct Command {
  std::string name;
  std::string summary;
  Flags flags;
  std::function<ExitStatus(const Arguments&)> run;
  std::vector<Command> subcommands;
};

// The program itself, with all its subcommands.
Command RootCommand();

// A command line that shows the use of a command, which is named as in "subfloor code info".
std::string ExampleOf(const std::string& words);

}  // namespace subfloor
