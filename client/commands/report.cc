#include <algorithm>
#include <iostream>

#include "client/command.h"
#include "client/session/connection.h"
#include "client/session/limit_guides.h"
#include "client/session/report_file.h"
#include "client/spec/flags.h"
#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

Rate RateOf(const std::string& text) {
  const std::string name = Lowercase(text);
  if (name != "fer" && name != "ber" && name != "uber")
    Refuse("--rate: unknown rate %s; %s", Quote(text), Suggest(name, {"fer", "ber", "uber"}));
  return name == "fer" ? Rate::kFer : (name == "ber" ? Rate::kBer : Rate::kUber);
}

ExitStatus Report(const Arguments& arguments) {
  const std::string output = arguments.Get("--output", "report.html");
  const std::string ending = CheckReportPath(output);
  if (arguments.Has("--rate") && ending != ".svg")
    Refuse("--rate: it picks the plot of an .svg; the other forms have all rates");
  const Rate rate = RateOf(arguments.Get("--rate", "fer"));
  if (arguments.Has("--limits") && (ending != ".svg" || rate != Rate::kFer))
    Refuse("--limits: they go on an .svg of the FER");

  Connection connection(arguments);
  std::vector<v1::Job> jobs;
  for (const std::string& id : arguments.GetAll("JOB...")) {
    v1::Job job = connection.Get(id);
    if (std::ranges::any_of(jobs, [&](const v1::Job& other) { return other.id() == job.id(); }))
      continue;
    if (job.state() != v1::Job::DONE)
      std::cerr << "Job " << job.id() << " is " << EnumName(job.state())
                << ", so its figures are not final.\n";
    jobs.push_back(std::move(job));
  }
  WriteReport(
      jobs, output, rate,
      arguments.Has("--limits") ? LimitGuides(connection, jobs[0]) : std::vector<Plot::Guide>());
  return kExitDone;
}

}  // namespace

Command ReportCommand() {
  return {
      "report", "Write jobs' results as a page, a plot or a table",
      Flags{
          {"JOB...", "", "Jobs' ids, or their beginnings. They share the plots"},
          {"--output", "FILE", "An .html, .svg, .csv or .mat file (default report.html)", "", "-o"},
          {"--rate", "NAME", "For an .svg: fer (default), ber or uber"},
          {"--limits", "",
           "For an .svg: add the capacity and the normal approximation for the first job's code"}} +
          StoreFlags(),
      Report};
}

}  // namespace subfloor
