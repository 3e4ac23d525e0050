#include <iostream>

#include "absl/strings/str_join.h"
#include "absl/time/time.h"
#include "client/session/job_code.h"
#include "client/session/plugins.h"
#include "client/session/run_job.h"
#include "client/spec/flags.h"
#include "common/input_error.h"
#include "common/report/kinds/summary.h"
#include "common/report/text/json.h"
#include "common/report/text/listings.h"
#include "common/report/text/rates.h"
#include "common/report/text/results.h"
#include "common/report/text/table.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

ExitStatus List(const Arguments& arguments) {
  const v1::JobList list = Connection(arguments).List();
  Table table({"<job", "<kind", "<state", "<submitted", "<code", "<name"});
  for (const v1::Job& job : list.jobs()) {
    table.Add({job.id(), KindOf(job), EnumName(job.state()), FormatSubmitted(job), SubjectOf(job),
               job.spec().name()});
  }
  std::cout << (arguments.Has("--json") ? ToJson(list) : table.Format());
  return kExitDone;
}

std::string FormatState(const v1::Job& job) {
  std::string text = "Job " + job.id() + " is " + EnumName(job.state());
  if (job.state() == v1::Job::RUNNING) text += ": " + DescribeProgress(job.progress());
  if (job.state() == v1::Job::FAILED) text += ": " + Printable(job.error());
  text += ".\n";
  for (const std::string& remark : {job.notice(), job.progress().advice()}) {
    if (!remark.empty()) text += Printable(remark) + "\n";
  }
  return text;
}

ExitStatus Show(const Arguments& arguments) {
  Connection connection(arguments);
  const v1::Job job = connection.Get(arguments.Get("JOB"));
  if (arguments.Has("--rejected")) {
    if (!arguments.Has("--output")) Refuse("--rejected: give -o FILE for the code");
    WriteRejectedCode(connection, job, arguments.Get("--output"));
  } else if (arguments.Has("--output")) {
    WriteJobOutput(connection, job, arguments.Get("--output"));
  }
  if (arguments.Has("--json")) {
    std::cout << ToJson(job);
  } else {
    std::cout << FormatResult(job, arguments.Has("--verbose")) << '\n' << FormatState(job);
  }
  return kExitDone;
}

// The job, once it is known that -o, if given, can be honoured.
v1::Job GetForFollowing(Connection& connection, const Arguments& arguments) {
  v1::Job job = connection.Get(arguments.Get("JOB"));
  if (arguments.Has("--output")) CheckJobOutput(job, arguments.Get("--output"));
  return job;
}

ExitStatus Watch(const Arguments& arguments) {
  Connection connection(arguments);
  return FollowJob(connection, GetForFollowing(connection, arguments), arguments,
                   arguments.Get("--output"), false);
}

ExitStatus PrintState(const v1::Job& job, const Arguments& arguments) {
  std::cout << (arguments.Has("--json") ? ToJson(job) : FormatState(job));
  return kExitDone;
}

// A server carries a job on by itself. Without one, this command has to do the work.
ExitStatus Resume(const Arguments& arguments) {
  Connection connection(arguments);
  v1::Job stored = GetForFollowing(connection, arguments);
  const std::string& id = stored.id();
  if (!connection.remote() && stored.state() != v1::Job::DONE)
    RequirePlugins(arguments, *stored.mutable_spec());
  StartWorking(connection, arguments);
  const v1::Job job = connection.Resume(id);
  if (connection.remote() && !arguments.Has("--threads") && !arguments.Has("--output")) {
    return PrintState(job, arguments);
  }
  return FollowJob(connection, job, arguments, arguments.Get("--output"), !connection.remote());
}

ExitStatus Pause(const Arguments& arguments) {
  return PrintState(Connection(arguments).Pause(arguments.Get("JOB")), arguments);
}

ExitStatus Cancel(const Arguments& arguments) {
  return PrintState(Connection(arguments).Cancel(arguments.Get("JOB")), arguments);
}

ExitStatus Delete(const Arguments& arguments) {
  const v1::Job job = Connection(arguments).Delete(arguments.Get("JOB"));
  std::cout << (arguments.Has("--json") ? ToJson(job) : "Job " + job.id() + " is deleted.\n");
  return kExitDone;
}

}  // namespace

Command JobsCommand() {
  const Flags one = Flags{{"JOB", "", "A job's id, or the beginning of it"}} + ConnectionFlags();
  const Flags output = {
      {"--output", "FILE",
       "Write the job's code here, or its curve as .svg, .pdf, .html, .csv, .mat or .tex", "",
       "-o"},
      VerboseFlag()};
  const Flags rejected = {
      {"--rejected", "", "With -o: write the new code that optimize found to be worse"}};
  return {.name = "jobs",
          .summary = "List, follow and manage jobs",
          .subcommands = {
              {"list", "List all jobs", ConnectionFlags(), List},
              {"show", "Print a job's result so far", one + output + rejected, Show},
              {"watch", "Follow a job until it stops, then print its result", one + output, Watch},
              {"pause", "Set a running job aside", one, Pause},
              {"resume", "Go on with a job; without --server, run it here",
               one + output + MachineFlags(), Resume},
              {"cancel", "Give a job up, keeping its work", one, Cancel},
              {"delete", "Remove a job, and the work that no other job uses", one, Delete},
          }};
}

}  // namespace subfloor
