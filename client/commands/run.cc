#include "client/session/run_job.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "client/spec/job_file.h"

namespace subfloor {

Command RunCommand() {
  const Flags flags =
      Flags{
          {"FILE", "", "The YAML or JSON form of a JobSpec; flags override it"},
          {"--output", "FILE",
           "Write the job's code here, or its curve as .svg, .pdf, .html, .csv, .mat or .tex", "",
           "-o"},
          VerboseFlag(),
      } +
      JobFlags();
  return {"run", "Run a job file", flags, [flags](const Arguments& arguments) {
            v1::JobSpec spec = ReadJobFile(arguments.Get("FILE"));
            ApplyFlags(flags, arguments, spec);
            return RunJob(spec, arguments, arguments.Get("FILE"));
          }};
}

}  // namespace subfloor
