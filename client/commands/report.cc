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
  const bool plot = ending == ".svg" || ending == ".pdf";
  ReportOptions options{.rate = RateOf(arguments.Get("--rate", "fer")),
                        .captions = !arguments.Has("--no-caption"),
                        .profile = arguments.Has("--profile")};
  if (options.profile && (plot || ending == ".html"))
    Refuse("--profile: it goes in a .csv, .mat or .tex file; an .html report has it anyway");
  if (arguments.Has("--rate") && (options.profile || (!plot && ending != ".tex")))
    Refuse("--rate: it picks the rate of an .svg, a .pdf or a .tex table of points");
  if (arguments.Has("--limits") && (!plot || options.rate != Rate::kFer))
    Refuse("--limits: they go on an .svg or a .pdf of the FER");
  if (!options.captions && !plot) Refuse("--no-caption: only an .svg or a .pdf has a caption");
  if (arguments.Has("--label")) options.labels = arguments.GetAll("--label");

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
  if (arguments.Has("--limits")) options.guides = LimitGuides(connection, jobs[0]);
  WriteReport(jobs, output, options);
  return kExitDone;
}

}  // namespace

Command ReportCommand() {
  return {
      "report", "Write jobs' results as a page, a plot or a table",
      Flags{
          {"JOB...", "", "Jobs' ids, or their beginnings. They share the plots"},
          {"--output", "FILE",
           "An .html, .svg, .pdf, .csv, .mat or .tex file (default report.html)", "", "-o"},
          {"--rate", "NAME", "For a plot or a .tex table: fer (default), ber or uber"},
          {.name = "--label",
           .value = "TEXT",
           .help = "A name in the legend. Give one for each curve, or for each job",
           .repeats = true},
          {"--no-caption", "", "For a plot: leave out the small print, as for a paper"},
          {"--profile", "", "For a table: the error profiles in place of the points"},
          {"--limits", "",
           "For a plot: add the capacity and the normal approximation for the first job's code"}} +
          StoreFlags(),
      Report};
}

}  // namespace subfloor
