#include "common/report/files/point_table.h"

#include <absl/strings/str_join.h>
#include <cmath>

#include "common/report/text/job_file_text.h"
#include "common/report/text/summary.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

using CellKind = ExportCell::Kind;

ExportCell NumberCell(const std::string& column, double value, bool given = true) {
  return {column, CellKind::kNumber, given ? FormatExactly(value) : "", given ? value : NAN};
}

ExportCell CountCell(const char* column, uint64_t count) {
  return {column, CellKind::kNumber, std::to_string(count), static_cast<double>(count)};
}

ExportCell WordCell(const char* column, const std::string& word) {
  return {column, CellKind::kWord, word};
}

ExportCell UsersCell(const char* column, const std::string& text) {
  return {column, CellKind::kUsersText, Printable(text)};
}

ExportRow SweepCells(const google::protobuf::Message& point, std::string_view names) {
  ExportRow cells;
  for (const std::string_view name : Split(names, ",")) {
    const std::optional<double> value =
        SweepValue(point, *std::ranges::find(Sweeps(), name, &Sweep::name));
    cells.push_back(NumberCell(std::string(name), value.value_or(0), value.has_value()));
  }
  return cells;
}

// A rate at which nothing failed is left out, so that it is not taken for 0.
ExportRow RateCells(const std::string& name, double rate, double low, double high) {
  return {NumberCell(name, rate, rate > 0), NumberCell(name + "_low", low, rate > 0),
          NumberCell(name + "_high", high, high > 0)};
}

ExportRow SettingCells(const Curve& curve) {
  const v1::JobSpec& spec = curve.job->spec();
  const Summary summary = SummaryOf(*curve.job);
  const auto own = summary.settings.find(curve.part);
  const Summary::Setting setting =
      own != summary.settings.end() ? own->second
                                    : Summary::Setting{summary.channel_text, summary.decoder_text};
  const auto other = summary.code_hashes.find(curve.part);
  return {WordCell("code_hash",
                   other != summary.code_hashes.end() ? other->second : spec.code().hash()),
          UsersCell("channel", setting.channel), UsersCell("decoder", setting.decoder),
          // A seed may have more digits than a double.
          WordCell("seed", std::to_string(spec.seed())), UsersCell("job_file", JobFileLine(spec))};
}

ExportRow PointRow(const Curve& curve, const v1::Point& point, const ExportRow& setting) {
  const v1::Job& job = *curve.job;
  const bool finished = point.ending() != v1::Point::ENDING_UNSPECIFIED;
  ExportRow row;
  for (const ExportRow& cells :
       {{WordCell("job", "job " + job.id()), UsersCell("name", job.spec().name()),
         UsersCell("code", SubjectOf(job)), UsersCell("part", curve.part),
         WordCell("method", point.estimated() ? "estimated" : "simulated")},
        FirstSweepCells(point),
        {CountCell("frames", point.frames()), CountCell("frame_errors", point.frame_errors())},
        RateCells("fer", point.fer(), point.fer_low(), point.fer_high()),
        RateCells("ber", point.ber(), point.ber_low(), point.ber_high()),
        RateCells("uber", point.uber(), point.uber_low(), point.uber_high()),
        {NumberCell("effective_samples", point.effective_samples(), point.estimated()),
         WordCell("ending", finished ? EnumName(point.ending()) : "unfinished"),
         UsersCell("warnings", absl::StrJoin(point.warnings(), ". ")),
         WordCell("lower_bound", point.lower_bound() ? "yes" : "no")},
        LaterSweepCells(point),
        setting,
        {NumberCell("uber_bits", static_cast<double>(point.uber_bits()), point.has_uber_bits()),
         NumberCell("page", point.page(), point.has_page()),
         NumberCell("mean_reads", point.retrying().mean_reads(), point.has_retrying())}})
    row.insert(row.end(), cells.begin(), cells.end());
  return row;
}

}  // namespace

ExportRow FirstSweepCells(const google::protobuf::Message& point) {
  return SweepCells(point, "ebn0,snr,wear,rber");
}

ExportRow LaterSweepCells(const google::protobuf::Message& point) {
  return SweepCells(point, "esn0,sigma,erasure");
}

std::vector<ExportRow> PointRows(const std::vector<Curve>& curves) {
  std::vector<ExportRow> rows;
  for (const Curve& curve : curves) {
    const ExportRow setting = SettingCells(curve);
    for (const v1::Point& point : curve.points) rows.push_back(PointRow(curve, point, setting));
  }
  return rows;
}

}  // namespace subfloor
