#include "common/report/kinds/ranking.h"

#include <absl/strings/str_format.h>
#include <algorithm>

#include "common/report/kinds/sets.h"
#include "common/report/text/job_file_text.h"
#include "common/text/numbers.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/tuning.h"

namespace subfloor {
namespace {

using Ranked = v1::CompareResult::Candidate;

// The first releases stored only the one point.
std::vector<v1::Point> PointsOf(const Ranked& candidate) {
  if (candidate.points().empty()) return {candidate.point()};
  return {candidate.points().begin(), candidate.points().end()};
}

std::string FormatRatio(const Ranked& candidate, int index) {
  if (index >= candidate.ratios_size()) return candidate.number() == 1 ? "1" : "";
  const v1::CompareResult::Ratio& ratio = candidate.ratios(index);
  if (!ratio.has_value()) return ratio.low() > 0 ? "> " + FormatFactor(ratio.low()) : "not known";
  if (!ratio.has_high()) return "roughly " + FormatFactor(ratio.value());
  if (ratio.value() == 0) return "< " + FormatFactor(ratio.high());
  return absl::StrFormat("%s (%s to %s)%s", FormatFactor(ratio.value()), FormatFactor(ratio.low()),
                         FormatFactor(ratio.high()), ratio.same_noise() ? ", same noise" : "");
}

// Candidates of one name are told apart by their numbers.
std::string LabelOfCandidate(const Ranked& candidate, const v1::CompareSpec& spec) {
  if (std::ranges::count(spec.candidates(), candidate.name(), &v1::CompareSpec::Candidate::name) <
      2)
    return candidate.name();
  return absl::StrFormat("%s (candidate %d)", candidate.name(), candidate.number());
}

Table RankingTable(const v1::CompareSpec& spec, const v1::CompareResult& result) {
  Table table({"rank", "<candidate", "n", "q", "rate", "<at", "<FER (95% interval)",
               "<over the first's", "<"});
  for (int rank = 1; const Ranked& candidate : result.ranking()) {
    const bool clear = rank == result.ranking_size() || candidate.clearly_better();
    std::vector<std::string> row = {std::to_string(rank++), LabelOfCandidate(candidate, spec),
                                    GroupDigits(candidate.n()), std::to_string(candidate.q()),
                                    absl::StrFormat("%.4f", candidate.rate())};
    for (int index = 0; const v1::Point& point : PointsOf(candidate)) {
      std::string note = StandingOf(point);
      if (!clear && FormatPlace(point) == FormatPlace(candidate.point()))
        note += (note.empty() ? "" : ", ") + std::string("not clearly better than all those below");
      row.insert(row.end(),
                 {FormatPlace(point), FormatRate(point.fer(), point.fer_low(), point.fer_high()),
                  FormatRatio(candidate, index++), note});
      table.Add(row);
      row.assign(5, "");
    }
  }
  return table;
}

// The furthest from its main point first.
void AddLeading(const Ranked& candidate, const std::string& label, Summary& summary) {
  const auto distance = [&](const v1::Point& point) {
    return std::abs(SweepPlaceOf(point).value - SweepPlaceOf(candidate.point()).value);
  };
  std::vector<v1::Point> points = PointsOf(candidate);
  std::ranges::stable_sort(points, std::greater(), distance);
  points.pop_back();
  for (const v1::Point& point : points) summary.leading.emplace_back(label, point);
}

}  // namespace

Summary SummaryOfComparison(const v1::Job& job) {
  const v1::CompareSpec& spec = job.spec().compare();
  Summary summary{.subject = absl::StrFormat("%d candidates", spec.candidates_size()),
                  .channel = &spec.estimate().channel(),
                  // Their defaults depend on each candidate, so the spec holds only what was given.
                  .channel_text = "Channel " + JobFileLine(spec.estimate().channel()) + ".",
                  .decoder_text = "Decoder " + JobFileLine(spec.estimate().decoder()) + ".",
                  .table_heading = "Ranking",
                  .table = RankingTable(spec, job.compare()),
                  .table_has_rates = true};
  for (const Ranked& candidate : job.compare().ranking()) {
    const std::string label = LabelOfCandidate(candidate, spec);
    summary.points.emplace_back(label, candidate.point());
    AddLeading(candidate, label, summary);
    const v1::CompareSpec::Candidate& given = spec.candidates(candidate.number() - 1);
    v1::DecoderFile own;
    if (given.has_decoder()) *own.mutable_decoder() = given.decoder();
    CopyLlrSettings(given, own);
    if (own.ByteSizeLong() > 0)
      summary.settings[label] = {summary.channel_text, "Its own " + JobFileLine(own) + "."};
    summary.code_hashes[label] = candidate.code_hash();
    if (summary.coverage.empty()) summary.coverage = kAboutEstimates;
    summary.coverage += "Listed for " + label + ": " + FormatCoverage(candidate.coverage());
  }
  return summary;
}

}  // namespace subfloor
