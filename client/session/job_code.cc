#include "client/session/job_code.h"

#include <filesystem>
#include <iostream>

#include "client/session/report_file.h"
#include "client/spec/job_file.h"
#include "common/formats/code_file.h"
#include "common/input_error.h"
#include "common/report/kinds/made_codes.h"
#include "common/report/kinds/summary.h"
#include "common/report/kinds/tuning.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

void Write(Connection& connection, const std::string& hash, const std::string& path) {
  WriteFile(path, FormatCodeFile(connection.GetCode(hash), path));
  std::cerr << "Wrote " << Printable(path) << '\n';
}

// The user did not name this file, so another of that name is never written over.
void WriteShiftsBeside(const Code& code, const v1::OptimizeResult& result,
                       std::filesystem::path path) {
  if (Lowercase(path.extension().string()) == ".gz") path.replace_extension();
  if (code.q() > 2 || Lowercase(path.extension().string()) == ".qc") return;
  path.replace_extension(".qc");
  const std::string table = FormatCodeFile(code, path);
  if (std::filesystem::exists(path) && ReadFile(path, kMaxCodeFileBytes) != table) {
    std::cerr << absl::StrFormat(
        "%s is there already, and stays. `subfloor jobs show %s -o NAME.qc` writes the shifts.\n",
        Printable(path.string()), result.job_id());
    return;
  }
  WriteFile(path, table);
  std::cerr << "Wrote " << Printable(path.string()) << '\n';
}

// The ending chooses the format, so all of it is kept: x.mtx.gz gives x-sub1.mtx.gz.
std::string SubCodePath(std::filesystem::path path, int number) {
  std::string ending;
  if (Lowercase(path.extension().string()) == ".gz") {
    ending = path.extension();
    path.replace_extension();
  }
  return path.replace_filename(absl::StrFormat("%s-sub%d%s%s", path.stem().string(), number,
                                               path.extension().string(), ending));
}

}  // namespace

bool HasSweep(const v1::JobSpec& spec) {
  v1::Job job;
  *job.mutable_spec() = spec;
  return SummaryOf(job).sweep;
}

void CheckDecoderEnding(const std::string& path) {
  const std::string ending = Lowercase(std::filesystem::path(path).extension().string());
  if (ending != ".yaml" && ending != ".yml")
    Refuse("--output: a decoder file ends in .yaml, unlike %s; --report writes the curves",
           Quote(path));
}

void CheckJobOutput(const v1::Job& job, const std::string& path) {
  v1::JobSpec spec = job.spec();
  if (HasSweep(spec)) {
    CheckReportPath(path);
  } else if (OutputOf(spec) == nullptr) {
    Refuse("--output: job %s makes no code and no curve", job.id());
  } else if (spec.has_tune()) {
    CheckDecoderEnding(path);
  } else {
    CheckCodeEnding(path);
  }
  CheckWritable(path);
}

void WriteJobOutput(Connection& connection, const v1::Job& job, const std::string& path) {
  CheckJobOutput(job, path);
  if (HasSweep(job.spec())) return WriteReport({job}, path);
  if (job.state() != v1::Job::DONE) {
    Refuse("--output: job %s is %s, and has no %s until it is done", job.id(),
           EnumName(job.state()), job.spec().has_tune() ? "decoder" : "code");
  }
  if (job.has_tune()) {
    WriteFile(path, DecoderFileText(job.tune().tuned()));
    std::cerr << "Wrote " << Printable(path) << '\n';
    return;
  }
  const std::vector<std::string> codes = MadeCodes(job);
  if (codes.empty())
    Refuse("--output: a code of %d bits is past the limit of %d; shorten the chain",
           job.design().n(), kMaxVariables);
  Write(connection, codes[0], path);
  if (!job.optimize().shifts().empty())
    WriteShiftsBeside(connection.GetCode(codes[0]), job.optimize(), path);
  for (int i = 1; i < std::ssize(codes); ++i) Write(connection, codes[i], SubCodePath(path, i));
}

void WriteRejectedCode(Connection& connection, const v1::Job& job, const std::string& path) {
  if (job.optimize().rejected_code_hash().empty()) {
    Refuse("--rejected: job %s %s", job.id(),
           job.optimize().has_rejected()
               ? "is from a release that did not name the code it rejected"
               : "rejected no code");
  }
  CheckJobOutput(job, path);
  Write(connection, job.optimize().rejected_code_hash(), path);
}

}  // namespace subfloor
