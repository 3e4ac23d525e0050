#include "client/session/run_job.h"

#include <algorithm>
#include <iostream>

#include "client/session/interrupt.h"
#include "client/session/job_code.h"
#include "client/session/machine.h"
#include "client/session/plugins.h"
#include "client/session/progress_line.h"
#include "client/session/report_file.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "client/spec/job_file.h"
#include "client/spec/load_base.h"
#include "client/spec/load_code.h"
#include "client/spec/load_decoder.h"
#include "client/spec/load_device.h"
#include "common/formats/code_file.h"
#include "common/input_error.h"
#include "common/report/text/json.h"
#include "common/report/text/results.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "common/wire/messages/enum_names.h"
#include "common/wire/messages/nested.h"
#include "common/wire/spec_codes.h"
#include "server/jobs/normalise.h"

namespace subfloor {
namespace {

// Takes the output path out of the spec, and makes sure that it can be written.
std::string TakeOutput(v1::JobSpec& spec, const Arguments& arguments) {
  std::string* in_spec = OutputOf(spec);
  const bool curve = HasSweep(spec);
  if (arguments.Has("--output") && in_spec == nullptr && !curve)
    Refuse("--output: this job makes no code and no curve");
  std::string output =
      arguments.Get("--output", in_spec != nullptr ? std::exchange(*in_spec, "") : "");
  if (arguments.Has("--detach")) {
    if (!arguments.Has("--server")) {
      Refuse("--detach needs --server: a local job runs only while its command does");
    }
    if (arguments.Has("--output") || arguments.Has("--threads") || arguments.Has("--simd")) {
      Refuse(
          "--detach returns at once, so --output, --threads and --simd cannot apply; fetch the "
          "output later with `subfloor jobs show JOB -o FILE`");
    }
    if (!output.empty()) std::cerr << "Fetch the output with `subfloor jobs show JOB -o FILE`.\n";
    return "";
  }
  if (curve && arguments.Has("--output")) CheckReportPath(output);
  if (spec.has_tune() && !output.empty()) CheckDecoderEnding(output);
  if (!output.empty() || arguments.Has("--output")) CheckWritable(output);
  return output;
}

void CheckReport(const Arguments& arguments) {
  if (!arguments.Has("--report")) return;
  if (arguments.Has("--detach"))
    Refuse("--detach returns at once; write the report later with `subfloor report JOB -o FILE`");
  if (arguments.Get("--report") == arguments.Get("--output"))
    Refuse("--report: it is the same file as --output");
  CheckReportPath(arguments.Get("--report"), "--report");
}

// As far as a normalised spec tells them.
CodeTraits TraitsOfResult(const v1::JobSpec& spec, const SpecCodes& codes) {
  if (spec.has_optimize()) {
    CodeTraits traits = TraitsOf(*codes.all().at(spec.code().hash()));
    traits.circulants = traits.circulants && spec.optimize().change() != v1::OptimizeSpec::EDGES;
    return traits;
  }
  if (const v1::DesignCodeSpec& whole = spec.design_code(); spec.has_design_code())
    return {.binary = whole.q() == 2, .cells = (1 - whole.rate()) * whole.n() * whole.n()};
  const v1::DesignSpec& design = spec.design();
  if (design.kind() == v1::DesignSpec::PEG)
    return {.circulants = false, .cells = (1 - design.rate()) * design.length() * design.length()};
  const double side = 1.0 * std::max(design.z(), design.p()) * std::max(1, design.lift()) *
                      std::max(1, design.coupling());
  return {.cells = side * side * design.gamma() * std::max(design.kappa(), design.columns_size())};
}

// Reads the codes and checks the spec before any store is touched.
SpecCodes CheckLocally(v1::JobSpec& spec, const std::string& source, const std::string& output) {
  try {
    SpecCodes codes;
    bool all_here = true;
    for (v1::CodeSpec* code : FindAll<v1::CodeSpec>(spec)) {
      all_here = all_here && !code->has_hash();
      if (!code->has_hash()) codes.Adopt(*code, LoadCode(*code));
    }
    v1::JobSpec normalised = spec;
    if (all_here) NormaliseSpec(normalised, codes);
    if (!HasSweep(spec) && !spec.has_tune())
      CheckCodeEnding(output, all_here ? TraitsOfResult(normalised, codes) : CodeTraits());
    return codes;
  } catch (const InputError& error) {
    if (source.empty()) throw;
    Refuse("%s: %s", source, error.what());
  }
}

// Reads everything that the spec names, and checks it.
SpecCodes Prepare(v1::JobSpec& spec, const Arguments& arguments, const std::string& source,
                  const std::string& output) {
  spec.set_name(Printable(spec.name()));
  LoadDecoders(spec);
  LoadDevices(spec);
  LoadBases(spec);
  NamePlugin(arguments, spec);
  SpecCodes codes = CheckLocally(spec, source, output);
  if (!arguments.Has("--server")) RequirePlugins(arguments, spec);
  return codes;
}

void ShowNotice(const v1::Job& job) {
  if (job.has_notice()) std::cerr << Printable(job.notice()) << '\n';
}

bool MadeCode(const v1::Job& job) {
  const auto makes = [](const v1::CompareSpec::Candidate& of) {
    return of.has_design() || of.has_q() || of.has_optimize();
  };
  return job.has_optimize() || job.has_design_code() || !job.design().code_hash().empty() ||
         std::ranges::any_of(job.spec().compare().candidates(), makes);
}

void ThrowIfFailed(const v1::Job& job) {
  if (job.state() != v1::Job::FAILED) return;
  const std::string message = absl::StrFormat("job %s failed: %s", job.id(), job.error());
  if (job.bad_input()) throw InputError(message);
  throw std::runtime_error(message);
}

}  // namespace

std::string RunJobToEnd(v1::JobSpec spec, const Arguments& arguments, const std::string& source) {
  const std::string output = TakeOutput(spec, arguments);
  const SpecCodes codes = Prepare(spec, arguments, source, output);
  Connection connection(arguments);
  StartWorking(connection, arguments);
  for (const auto& [hash, code] : codes.all()) connection.PutCode(*code);
  const v1::Job job = connection.Watch(connection.Submit(spec), [](const v1::Job&) {}, {});
  ThrowIfFailed(job);
  if (job.state() != v1::Job::DONE) {
    throw std::runtime_error(
        absl::StrFormat("job %s is %s, and its work is kept", job.id(), EnumName(job.state())));
  }
  if (!output.empty()) WriteJobOutput(connection, job, output);
  return ToJson(ResultOf(job));
}

ExitStatus RunJob(v1::JobSpec spec, const Arguments& arguments, const std::string& source) {
  const std::string output = TakeOutput(spec, arguments);
  CheckReport(arguments);
  const SpecCodes codes = Prepare(spec, arguments, source, output);
  Connection connection(arguments);
  StartWorking(connection, arguments);
  for (const auto& [hash, code] : codes.all()) connection.PutCode(*code);
  CatchInterrupts();
  const v1::Job job = connection.Submit(spec);
  if (!arguments.Has("--detach")) {
    return FollowJob(connection, job, arguments, output, !connection.remote());
  }
  ShowNotice(job);
  std::cout << (arguments.Has("--json") ? ToJson(ResultOf(job)) : job.id() + "\n");
  return kExitDone;
}

Command JobCommand(const std::string& kind, const std::string& summary, const Flags& flags) {
  const Flags all = CodeFlags() + Within(kind, flags) + JobFlags();
  return {kind, summary, all, [kind, all](const Arguments& arguments) {
            v1::JobSpec spec;
            v1::JobSpec::GetReflection()->MutableMessage(
                &spec, v1::JobSpec::descriptor()->FindFieldByName(kind));
            ApplyFlags(all, arguments, spec);
            return RunJob(spec, arguments);
          }};
}

void StartWorking(Connection& connection, const Arguments& arguments) {
  if (!connection.remote() || arguments.Has("--threads")) {
    connection.Work(PrepareMachine(arguments));
    return;
  }
  for (const char* flag : {"--simd", "--plugin-timeout"}) {
    if (arguments.Has(flag))
      Refuse("%s: with --server, this machine decodes only if --threads is given", flag);
  }
}

ExitStatus FollowJob(Connection& connection, v1::Job job, const Arguments& arguments,
                     const std::string& output, bool owns) {
  ShowNotice(job);
  {
    ProgressLine line;
    job = connection.Watch(
        job, [&](const v1::Job& update) { line.Show(update); }, CatchInterrupts().get_token());
  }
  if (job.state() == v1::Job::RUNNING && owns) job = connection.Pause(job.id());
  ThrowIfFailed(job);
  std::cout << (arguments.Has("--json") ? ToJson(ResultOf(job))
                                        : FormatResult(job, arguments.Has("--verbose")))
            << std::flush;
  if (job.state() == v1::Job::DONE) {
    if (output.empty() && (job.has_tune() || MadeCode(job)) && !arguments.Has("--json")) {
      std::cerr << absl::StrFormat("`subfloor jobs show %s%s -o FILE` writes the %s.\n", job.id(),
                                   connection.flag(), job.has_tune() ? "decoder" : "code");
    }
    if (!output.empty()) WriteJobOutput(connection, job, output);
    if (arguments.Has("--report")) WriteReport({job}, arguments.Get("--report"));
    return kExitDone;
  }
  if (job.state() == v1::Job::RUNNING) {
    std::cerr << absl::StrFormat("Job %s goes on. `subfloor jobs watch %s%s` follows it again.\n",
                                 job.id(), job.id(), connection.flag());
  } else {
    std::cerr << absl::StrFormat(
        "Job %s is %s and its work is kept. The same command, or `subfloor jobs resume %s%s`, "
        "goes on with it.\n",
        job.id(), EnumName(job.state()), job.id(), connection.flag());
  }
  return kExitFault;
}

}  // namespace subfloor
