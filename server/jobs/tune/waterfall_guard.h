#pragma once

#include <optional>

#include "server/jobs/gain/other_places.h"
#include "server/jobs/gain/spending.h"
#include "server/jobs/paired_run.h"
#include "server/jobs/tune/tune.h"

namespace subfloor {

// Measures what a new decoder loses in the waterfall. Both decoders get the same noise where the
// old one fails about one time in ten. The old one also gets it a little stronger, which shows how
// much of the channel a rise in the FER stands for.
class WaterfallGuard {
 public:
  WaterfallGuard(JobSteps& steps, Spending& spending);

  // Comes first, and returns false while it waits. A channel without other places, or without a
  // waterfall on its axis, is not guarded.
  bool Place(OtherPlaces& places, double part);
  bool guards() const { return slope_ > 0; }

  // Gives a search what it needs to keep somewhat within the limit.
  void Instruct(v1::TuneTask& task) const;

  // Each takes up to this part of the job, has noise of its own, and returns nothing while it
  // waits.
  std::optional<bool> IsWithinLimit(const std::string& key, const v1::DecoderFile& tuned,
                                    double part);
  // Sets `waterfall` and `waterfall_is_worse`, unless too few frames failed.
  bool Report(const v1::DecoderFile& tuned, double part, v1::TuneResult& result);

 private:
  v1::Experiment GivenAt(const v1::ChannelPoint& point) const;
  const PairedRun* Run(const std::string& key, std::vector<v1::Experiment>& experiments,
                       double failures, double part);

  JobSteps& steps_;
  const v1::TuneSpec& spec_;
  Spending& spending_;
  WaterfallLimit limit_;
  uint32_t next_stream_;
  v1::ChannelPoint point_;
  v1::ChannelPoint noisier_;
  double apart_ = 0;  // Those two, in the unit of the limit.
  double fer_ = 0.1;
  double slope_ = 0;  // Of the log of the FER, in that unit.
};

}  // namespace subfloor
