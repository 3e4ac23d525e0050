#include "client/command.h"

namespace subfloor {

Command RootCommand() {
  return {.name = "subfloor",
          .summary = "Error floors of LDPC codes: how low, why, and how to lower them.",
          .subcommands = {SimulateCommand(), SetsCommand(), EstimateCommand(), OptimizeCommand(),
                          DesignCommand(), RunCommand(), CodeCommand(), JobsCommand(),
                          ReportCommand(), FailuresCommand(), ReplayCommand(), ServeCommand(),
                          WorkerCommand(), WorkersCommand(), CredentialsCommand(), BackupCommand(),
                          CompletionCommand(), ReferenceCommand()}};
}

}  // namespace subfloor
