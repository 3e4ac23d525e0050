#pragma once

#include <optional>
#include <vector>

#include "common/estimate/curve_points.h"
#include "common/wire/channels/channel_table.h"
#include "server/jobs/estimate/side_by_side.h"

namespace subfloor {

struct ComparedCurves {
  google::protobuf::RepeatedPtrField<v1::Point> before;
  google::protobuf::RepeatedPtrField<v1::Point> after;
  bool waterfall_is_worse = false;

  template <typename Result>
  void CopyTo(Result& result) const {
    *result.mutable_before_curve() = before;
    *result.mutable_after_curve() = after;
  }
};

// Measures a job's codes or decoders at other places of its channel, with the lists that they have.
// Each call takes the job up to `deadline`, and `part` of its work. It returns false while it
// waits.
class OtherPlaces {
 public:
  // `given` is at the job's own point. A device that is taken as it is has no other places, and
  // gets nothing.
  OtherPlaces(JobSteps& steps, const v1::ChannelSpec& channel, const v1::DecoderSpec& decoder,
              const v1::Point& given);

  bool any() const { return axis_.has_value(); }

  // If there are any: the place where the job's code fails about one time in ten, or one that is
  // this many dB noisier on the channel's axis. Nothing while it waits.
  std::optional<v1::ChannelPoint> InWaterfall(double noisier = 0);

  // Both codes at up to `most_points` places, from the old one's waterfall towards the job's point.
  bool CompareCurves(const Subject& before, const Subject& after, int most_points, double part,
                     double deadline);
  const ComparedCurves& curves() const { return curves_; }

  // For a code whose floor at the job's point is the diffuse `point`.
  bool FindWhereSetsDominate(const Subject& subject, const v1::Point& point, double part,
                             double deadline);
  const std::optional<v1::Point>& sets_dominate() const { return sets_dominate_; }

 private:
  int AddPlace(double value);
  bool FindWaterfall();
  bool Compare(SideBySide& measuring, std::span<const double> values, double precision);

  JobSteps& steps_;
  const v1::DecoderSpec& decoder_;
  double given_fer_;
  std::shared_ptr<const Code> code_;  // The one that was given.
  std::optional<ChannelAxis> axis_;
  v1::ChannelSpec channel_;  // With all the places so far.
  std::vector<double> values_;
  std::optional<CurvePoints> curve_;
  int passes_ = 0;
  ComparedCurves curves_;
  std::optional<v1::Point> sets_dominate_;
};

}  // namespace subfloor
