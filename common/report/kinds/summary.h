#pragma once

#include <map>
#include <optional>
#include <string>

#include "common/report/text/rates.h"
#include "common/report/text/table.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

// A job's result in the parts that the terminal, the pages and the plots are made from. Only
// SummaryOf knows the kinds of job. A part that a kind lacks is empty.
struct Summary {
  struct Setting {
    std::string channel;
    std::string decoder;
  };

  std::string subject;  // The name of its code, or what it has in place of one.
  std::string setting;  // The channel and the decoder in a line.
  const v1::ChannelSpec* channel = nullptr;  // Set if it has points. It points into the job.
  std::string channel_text;                  // Likewise: each alone, for exports.
  std::string decoder_text;
  std::string text;  // A result that is neither a table nor points.
  std::string table_heading;
  std::optional<Table> table;
  bool table_has_rates = false;  // Those of all the points.
  // The points so far: by their place in a sweep, as before and after, or by candidate.
  LabelledPoints points;
  bool sweep = false;
  // The hash of the code of each label, where that is not the job's own code. It may be empty.
  std::map<std::string, std::string> code_hashes;
  // Likewise in place of channel_text and decoder_text.
  std::map<std::string, Setting> settings;
  // Further points of the same labels, at other places. They come before `points` on a curve.
  LabelledPoints leading;
  std::string coverage;    // What its estimates cover, in lines.
  std::string conclusion;  // In lines.
  std::string gain;        // Of "after" over "before", in a few words.
  std::string changed;     // What differs between those two: "code" or "decoder".
};

inline constexpr const char* kAboutEstimates =
    "The frames and errors of an estimate are biased, and ESS is their effective sample size.\n";

Summary SummaryOf(const v1::Job& job);

// The leading points and then the others, each under its place and its label.
LabelledPoints AllPointsOf(const Summary& summary);

// "simulate", "optimize" and so on.
std::string KindOf(const v1::Job& job);

inline std::string SubjectOf(const v1::Job& job) { return SummaryOf(job).subject; }

}  // namespace subfloor
