#include <algorithm>

#include "absl/strings/str_cat.h"
#include "client/session/report_file.h"
#include "client/session/run_job.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "common/input_error.h"

namespace subfloor {
namespace {

Flags OfEstimateFlags() {
  Flags flags = ChannelFlags() + DecoderFlags() + FloorFlags() +
                Flags{{"--method", "NAME", "As for estimate", "method"},
                      {"--time", "T", "A limit for each candidate, as --work is", "time"}};
  Flag& file = *std::ranges::find(flags, "--decoder-file", &Flag::name);
  file = {.name = file.name,
          .value = file.value,
          .help = "A decoder to compare; give it once for each. Flags override them all",
          .repeats = true};
  return flags;
}

v1::CodeSpec CodeSpecOf(Arguments arguments, const std::string& code) {
  arguments.Set("CODE", {code});
  v1::JobSpec spec;
  ApplyFlags(CodeFlags(), arguments, spec);
  return spec.code();
}

// Every code with every decoder.
void AddCandidates(const Arguments& arguments, v1::CompareSpec& spec) {
  const std::vector<std::string>& codes = arguments.GetAll("CODE...");
  const std::vector<std::string> files = arguments.Has("--decoder-file")
                                             ? arguments.GetAll("--decoder-file")
                                             : std::vector<std::string>();
  const v1::ChannelSpec& channel = spec.estimate().channel();
  for (const std::string& code : codes) {
    if (files.empty()) *spec.add_candidates()->mutable_code() = CodeSpecOf(arguments, code);
    for (const std::string& file : files) {
      if (file.empty()) Refuse("--decoder-file: the value is empty");
      v1::CompareSpec::Candidate& candidate = *spec.add_candidates();
      *candidate.mutable_code() = CodeSpecOf(arguments, code);
      if (files.size() > 1)
        candidate.set_name(codes.size() > 1 ? absl::StrCat(code, ", ", file) : file);
      *candidate.mutable_decoder() = spec.estimate().decoder();
      candidate.mutable_decoder()->set_file(file);
      if (channel.has_llr_scale()) candidate.set_llr_scale(channel.llr_scale());
      *candidate.mutable_llr_table() = channel.llr_table();
    }
  }
  if (spec.candidates_size() < 2)
    Refuse("compare needs two or more codes, or --decoder-file two or more times");
}

ExitStatus Compare(Arguments arguments) {
  v1::JobSpec spec;
  ApplyFlags(JobFlags(), arguments, spec);
  ApplyFlags(OfEstimateFlags(), arguments, *spec.mutable_compare()->mutable_estimate());
  AddCandidates(arguments, *spec.mutable_compare());
  // A job file's comparison writes its best code, but here the user has all the codes already.
  if (arguments.Has("--output")) {
    CheckReportPath(arguments.Get("--output"));
    arguments.Set("--report", arguments.GetAll("--output"));
    arguments.Remove("--output");
  }
  return RunJob(spec, arguments);
}

}  // namespace

Command CompareCommand() {
  Flags codes = CodeFlags();
  codes[0] = {"CODE...", "", "Parity-check files or recipes. Ratios are to the first"};
  return {"compare", "Measure several codes or decoders, with their ratios",
          codes + OfEstimateFlags() + SweepOutputFlags() + JobFlags(), Compare};
}

}  // namespace subfloor
