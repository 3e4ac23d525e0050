#include "common/report/kinds/designed_code.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "common/report/kinds/crossing.h"
#include "common/report/text/setting.h"
#include "common/text/numbers.h"

namespace subfloor {
namespace {

std::string CrossingCell(const v1::Crossing& crossing) {
  if (!crossing.has_value()) return "not found";
  return absl::StrFormat("%g (%g to %g)", crossing.value(), crossing.low(), crossing.high());
}

std::string WeightsCell(const google::protobuf::Map<int, int>& counts, int z) {
  return absl::StrJoin(std::map<int, int>(counts.begin(), counts.end()), ", ",
                       [z](std::string* text, const std::pair<int, int>& weight) {
                         absl::StrAppendFormat(text, "%d (x%d)", weight.first, weight.second / z);
                       });
}

}  // namespace

std::string FormatEncoding(const v1::Encoding& encoding) {
  if (encoding.kind() == v1::Encoding::TRIANGULAR) return "triangular, in linear time";
  if (encoding.kind() == v1::Encoding::DUAL_DIAGONAL) return "dual diagonal, in linear time";
  if (encoding.kind() != v1::Encoding::GAP) return "one with a large dense system";
  return absl::StrFormat("triangular, in linear time apart from a dense system of %s symbols",
                         GroupDigits(encoding.gap()));
}

Summary SummaryOfDesignedCode(const v1::Job& job) {
  const v1::DesignCodeSpec& spec = job.spec().design_code();
  const v1::DesignCodeResult& result = job.design_code();
  Summary summary{.subject = absl::StrFormat("n = %d, rate %.4g", spec.n(), spec.rate()),
                  .channel = &spec.channel(),
                  .channel_text = FormatChannel(spec.channel()),
                  .decoder_text = FormatDecoder(spec.decoder()),
                  .table_heading = "Candidates",
                  .table_has_rates = true};
  summary.setting = summary.channel_text + " " + summary.decoder_text;
  if (result.candidates().empty()) return summary;
  const std::string& sweep = result.candidates(0).waterfall().sweep();
  Table& table = summary.table.emplace(std::vector<std::string>{
      "<", "<weights of the block columns", "EXIT threshold", "<" + sweep + " at FER 0.01",
      absl::StrFormat("<%s at FER %g", sweep, spec.cross()), "<"});
  for (const v1::DesignCodeResult::Candidate& candidate : result.candidates()) {
    const std::string fate = candidate.loses_waterfall() ? "loses too much in the waterfall" : "";
    table.Add({candidate.name(), WeightsCell(candidate.column_weights(), spec.z()),
               absl::StrFormat("%.2f dB", candidate.threshold()),
               candidate.waterfall().has_value()
                   ? absl::StrFormat("%g", candidate.waterfall().value())
                   : "not found",
               candidate.has_crossing() ? CrossingCell(candidate.crossing()) : "",
               candidate.name() == result.best() ? (fate.empty() ? "chosen" : "chosen, but " + fate)
                                                 : fate});
    summary.code_hashes[candidate.name()] = candidate.code_hash();
    for (const v1::Point& point : candidate.points())
      (&point == &*candidate.points().rbegin() ? summary.points : summary.leading)
          .emplace_back(candidate.name(), point);
  }
  if (result.best().empty()) return summary;
  v1::EstimateSpec target;
  target.set_cross(spec.cross());
  summary.conclusion = absl::StrFormat(
      "The code has rate %.4f and circulants of %d. Its encoder is %s.\n%s", result.rate(),
      spec.z(), FormatEncoding(result.encoder()), FormatCrossing(target, result.crossing()));
  return summary;
}

}  // namespace subfloor
