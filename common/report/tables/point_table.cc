#include "common/report/tables/point_table.h"

#include <absl/strings/str_join.h>

#include "common/report/kinds/summary.h"
#include "common/report/text/job_file_text.h"
#include "common/text/words.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

ExportRow SweepCells(const google::protobuf::Message& point, std::string_view names) {
  ExportRow cells;
  for (const std::string_view name : Split(names, ",")) {
    const std::optional<double> value =
        SweepValue(point, *std::ranges::find(Sweeps(), name, &Sweep::name));
    cells.push_back(NumberCell(std::string(name), value.value_or(0), value.has_value()));
  }
  return cells;
}

ExportRow FirstSweepCells(const google::protobuf::Message& point) {
  return SweepCells(point, "ebn0,snr,wear,rber");
}

ExportRow LaterSweepCells(const google::protobuf::Message& point) {
  return SweepCells(point, "esn0,sigma,erasure");
}

ExportRow Joined(std::initializer_list<ExportRow> parts) {
  ExportRow row;
  for (const ExportRow& cells : parts) row.insert(row.end(), cells.begin(), cells.end());
  return row;
}

ExportRow ClassCells(const v1::ProfileRow& set) {
  return {CountCell("a", set.a()), CountCell("b", set.b()), CountCell("d1", set.d1()),
          CountCell("d2", set.d2()), CountCell("d3", set.d3())};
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
  return Joined(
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
        NumberCell("mean_reads", point.retrying().mean_reads(), point.has_retrying()),
        UsersCell("label", curve.label)}});
}

ExportRow ClassRow(const Curve& curve, const v1::Point& point, const v1::ProfileRow& row) {
  return Joined(
      {{WordCell("job", "job " + curve.job->id()), UsersCell("label", curve.label),
        UsersCell("part", curve.part),
        WordCell("method", point.estimated() ? "estimated" : "simulated")},
       FirstSweepCells(point),
       LaterSweepCells(point),
       {NumberCell("page", point.page(), point.has_page()), WordCell("kind", KindName(row.kind()))},
       ClassCells(row),
       {CountCell("count", row.count()), NumberCell("share", row.share())},
       RateCells("fer", row.fer(), row.fer_low(), row.fer_high()),
       {WordCell("lower_bound", point.lower_bound() ? "yes" : "no"),
        NumberCell("first_failure", row.first_failure(), row.has_first_failure()),
        WordCell("example", absl::StrJoin(row.example().variables(), " "))}});
}

ExportRow FailureRow(const v1::Failure& failure) {
  const v1::ChannelPoint& channel = failure.experiment().channel();
  const v1::FailedFrame& failed = failure.failed();
  return Joined({{CountCell("failure", failure.number())},
                 FirstSweepCells(channel),
                 {WordCell("frame", failed.biased() ? "" : std::to_string(failed.frame())),
                  CountCell("iterations", failed.iterations()),
                  WordCell("kind", EnumName(failed.set_class().kind()))},
                 ClassCells(failed.set_class()),
                 {WordCell("variables", absl::StrJoin(failed.word().variables(), " ")),
                  WordCell("values", absl::StrJoin(failed.word().values(), " "))},
                 LaterSweepCells(channel)});
}

}  // namespace

std::vector<ExportRow> PointRows(const std::vector<Curve>& curves) {
  std::vector<ExportRow> rows;
  for (const Curve& curve : curves) {
    const ExportRow setting = SettingCells(curve);
    for (const v1::Point& point : curve.points) rows.push_back(PointRow(curve, point, setting));
  }
  return rows;
}

std::vector<ExportRow> ProfileRows(const std::vector<Curve>& curves) {
  std::vector<ExportRow> rows;
  for (const Curve& curve : curves) {
    for (const v1::Point& point : curve.points) {
      for (const v1::ProfileRow& row : point.profile()) rows.push_back(ClassRow(curve, point, row));
    }
  }
  return rows;
}

std::string FailuresCsv(const v1::FailureList& list) {
  std::vector<ExportRow> rows;
  for (const v1::Failure& failure : list.failures()) rows.push_back(FailureRow(failure));
  return CsvOf(FailureRow({}), rows);
}

}  // namespace subfloor
