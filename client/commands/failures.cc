#include <absl/strings/str_join.h>
#include <iostream>

#include "client/command.h"
#include "client/session/connection.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "common/report/tables/point_table.h"
#include "common/report/text/json.h"
#include "common/report/text/rates.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

Flags ClassFlags() {
  return {
      {"--kind", "NAME",
       "Only this kind: " + absl::StrJoin(EnumChoices(*v1::ProfileRow::Kind_descriptor()), ", ") +
           " (or diffuse)",
       "kind"},
      {"--a", "A", "Only sets of this many variables", "a"},
      {"--b", "B", "Only sets with this many unsatisfied checks", "b"},
      {"--d1", "N", "Only sets with this d1", "d1"},
      {"--d2", "N", "Only sets with this d2", "d2"},
      {"--d3", "N", "Only sets with this d3", "d3"}};
}

v1::FailureList Fetch(Arguments arguments) {
  if (Lowercase(arguments.Get("--kind")) == KindName(v1::ProfileRow::NOT_CONVERGED))
    arguments.Set("--kind", {EnumName(v1::ProfileRow::NOT_CONVERGED)});
  v1::ProfileRow wanted;
  ApplyFlags(ClassFlags(), arguments, wanted);
  const auto fits = [&](const v1::ProfileRow& row) {
    const auto same = [&](const char* flag, int first, int second) {
      return !arguments.Has(flag) || first == second;
    };
    return same("--kind", row.kind(), wanted.kind()) && same("--a", row.a(), wanted.a()) &&
           same("--b", row.b(), wanted.b()) && same("--d1", row.d1(), wanted.d1()) &&
           same("--d2", row.d2(), wanted.d2()) && same("--d3", row.d3(), wanted.d3());
  };
  Connection connection(arguments);
  v1::FailureList found;
  for (uint32_t first = 0;;) {
    const v1::FailureList page = connection.Failures(arguments.Get("JOB"), first, 0);
    found.set_total(page.total());
    for (const v1::Failure& failure : page.failures()) {
      if (fits(failure.failed().set_class())) *found.add_failures() = failure;
    }
    if (page.failures().empty()) return found;
    first = page.failures().rbegin()->number() + 1;
    if (first >= page.total()) return found;
  }
}

std::string FormatFailures(const v1::FailureList& list) {
  Table table({"failure", "<point", "frame", "<kind", "<(a, b, d1, d2, d3)", "<variables"});
  for (const v1::Failure& failure : list.failures()) {
    const v1::FailedFrame& failed = failure.failed();
    table.Add({std::to_string(failure.number()), PointName(failure.experiment().channel()),
               failed.biased() ? "biased" : std::to_string(failed.frame()),
               KindName(failed.set_class().kind()), FormatSizes(failed.set_class()),
               absl::StrJoin(failed.word().variables(), " ")});
  }
  return table.Format();
}

ExitStatus ListFailures(const Arguments& arguments) {
  const v1::FailureList list = Fetch(arguments);
  const bool json = arguments.Has("--json");
  if (arguments.Has("--output")) {
    WriteFile(arguments.Get("--output"), json ? ToJson(list) : FailuresCsv(list));
  } else {
    std::cout << (json ? ToJson(list) : FormatFailures(list));
  }
  std::cerr << list.failures_size() << " of the " << list.total()
            << " stored failures. The job's profile has the full counts.\n";
  return kExitDone;
}

}  // namespace

Command FailuresCommand() {
  return {"failures", "List or export a job's stored failures, by class",
          Flags{{"JOB", "", "A job's id, or the beginning of it"},
                {"--output", "FILE", "Write them here, as CSV or with --json as JSON", "", "-o"}} +
              ClassFlags() + ConnectionFlags(),
          ListFailures};
}

}  // namespace subfloor
