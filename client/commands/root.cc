#include "client/command.h"

namespace subfloor {

// Each is in the file of its name.
Command SimulateCommand();
Command SetsCommand();
Command EstimateCommand();
Command OptimizeCommand();
Command TuneCommand();
Command CompareCommand();
Command ThresholdCommand();
Command DistanceCommand();
Command DesignCommand();
Command RunCommand();
Command CodeCommand();
Command EncodeCommand();
Command DecodeCommand();
Command JobsCommand();
Command ReplayCommand();
Command ServeCommand();
Command WorkerCommand();
Command WorkersCommand();
Command CredentialsCommand();
Command BackupCommand();
Command ReportCommand();
Command FailuresCommand();
Command CompletionCommand();
Command ReferenceCommand();

Command RootCommand() {
  return {.name = "subfloor",
          .summary = "Error floors of LDPC codes: how low, why, and how to lower them.",
          .subcommands = {
              SimulateCommand(),    SetsCommand(),    EstimateCommand(),   OptimizeCommand(),
              TuneCommand(),        CompareCommand(), ThresholdCommand(),  DistanceCommand(),
              DesignCommand(),      RunCommand(),     CodeCommand(),       EncodeCommand(),
              DecodeCommand(),      JobsCommand(),    ReportCommand(),     FailuresCommand(),
              ReplayCommand(),      ServeCommand(),   WorkerCommand(),     WorkersCommand(),
              CredentialsCommand(), BackupCommand(),  CompletionCommand(), ReferenceCommand()}};
}

}  // namespace subfloor
