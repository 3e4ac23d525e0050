#include "server/web/downloads.h"

#include <algorithm>

#include "common/formats/code_file.h"
#include "common/report/files/exports.h"
#include "common/report/kinds/made_codes.h"
#include "common/report/kinds/tuning.h"
#include "common/report/text/json.h"
#include "common/report/text/results.h"
#include "common/wire/code_blob.h"

namespace subfloor {
namespace {

void AddCode(const std::string& what, const std::string& stem, const std::string& hash,
             const Store& store, std::vector<Download>& downloads) {
  const auto code = std::make_shared<const Code>(CodeFromBlob(store.GetBlob(hash)));
  const CodeTraits traits = TraitsOf(*code);
  for (const std::string ending : {".qc", ".alist", ".mtx", ".mat"}) {
    if (ending == ".qc" && !(traits.binary && traits.circulants)) continue;
    downloads.push_back({what, stem + ending,
                         [code, file = stem + ending] { return FormatCodeFile(*code, file); }});
  }
}

void AddRates(const v1::Job& job, std::vector<Download>& downloads) {
  const auto add = [&](const char* what, const std::string& stem, const std::string& ending,
                       bool profile) {
    downloads.push_back({what, stem + ending, [&job, ending, profile] {
                           return FormatReport({job}, ending, {.profile = profile});
                         }});
  };
  const LabelledPoints points = SummaryOf(job).points;
  if (std::ranges::any_of(points, [](const auto& of) { return of.second.fer_high() > 0; })) {
    for (const char* ending : {".pdf", ".svg"}) add("The plot", "plot", ending, false);
    for (const char* ending : {".csv", ".mat", ".tex"}) add("The points", "points", ending, false);
  }
  if (std::ranges::any_of(points, [](const auto& of) { return !of.second.profile().empty(); })) {
    for (const char* ending : {".csv", ".tex"}) add("The error profile", "profile", ending, true);
  }
  add("The report", "report", ".html", false);
}

}  // namespace

std::vector<Download> DownloadsOf(const v1::Job& job, const Store& store) {
  std::vector<Download> downloads;
  const std::vector<std::string> codes = MadeCodes(job);
  for (size_t i = 0; i < codes.size(); ++i) {
    const bool same = codes[i] == job.spec().code().hash();
    const std::string number = std::to_string(i);
    AddCode(i > 0 ? "Sub-code " + number
                  : (same ? "The unchanged code"
                          : (job.has_compare() ? "The best code" : "The new code")),
            i > 0 ? "code-sub" + number : "code", codes[i], store, downloads);
  }
  if (const std::string& hash = job.optimize().rejected_code_hash(); !hash.empty())
    AddCode("The code that measured worse", "rejected", hash, store, downloads);
  if (job.has_tune() && job.state() == v1::Job::DONE) {
    downloads.push_back({job.tune().has_rejected() ? "The unchanged decoder" : "The tuned decoder",
                         "decoder.yaml", [&job] { return DecoderFileText(job.tune().tuned()); }});
  }
  AddRates(job, downloads);
  downloads.push_back({"The report", "result.json", [&job] { return ToJson(ResultOf(job)); }});
  return downloads;
}

}  // namespace subfloor
