#include "common/report/text/setting.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "common/wire/channels/flash_reads.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

std::string ReadsInWords(const v1::ChannelSpec& channel) {
  std::string text = std::to_string(channel.reads());
  for (const v1::ChannelSpec::Retry& retry : channel.retries())
    absl::StrAppendFormat(&text, ", then %d", retry.reads());
  if (channel.page().empty()) return text + " reads";
  const std::string page = channel.page() == kAllPages    ? "each page"
                           : channel.page() == kWorstPage ? "the worst page"
                                                          : "page " + channel.page();
  return page + ", " + (text == "1" ? "a hard read" : text + " reads at each threshold");
}

}  // namespace

std::string FormatChannel(const v1::ChannelSpec& channel) {
  std::string text = "Channel " + EnumName(channel.kind());
  if (!channel.modulation().empty()) text += ", " + channel.modulation();
  if (channel.demapper() == v1::ChannelSpec::MAX_LOG) text += " with max-log LLRs";
  if (channel.fading() == v1::ChannelSpec::RAYLEIGH) text += ", Rayleigh fading";
  if (channel.has_reads()) text += ", " + ReadsInWords(channel);
  if (!channel.llr_table().empty()) text += ", a fixed LLR table";
  if (channel.has_llr_scale()) absl::StrAppendFormat(&text, ", LLRs times %g", channel.llr_scale());
  if (channel.has_recording()) {
    const v1::RecordingSpec& recording = channel.recording();
    absl::StrAppendFormat(&text, ", %s model, %s, %d passes", EnumName(recording.model()),
                          EnumName(recording.detector()), recording.passes());
  }
  return text + ".";
}

std::string FormatDecoder(const v1::DecoderSpec& decoder) {
  const auto values = [](const google::protobuf::RepeatedField<double>& list, double single) {
    return list.empty() ? absl::StrFormat("%g", single) : absl::StrJoin(list, "/");
  };
  std::string text = "Decoder " + (decoder.has_clip() ? EnumName(decoder.schedule()) + " " : "") +
                     EnumName(decoder.algorithm());
  text += decoder.plugin().empty() ? ", " : " " + decoder.plugin().substr(0, 12) + ", ";
  if (decoder.has_window()) absl::StrAppendFormat(&text, "window of %d, ", decoder.window());
  if (!decoder.fixed().empty()) text += "fixed point " + decoder.fixed() + ", ";
  if (decoder.has_channel_bits())
    absl::StrAppendFormat(&text, "%d-bit channel values, ", decoder.channel_bits());
  if (decoder.has_total_bits())
    absl::StrAppendFormat(&text, "%d-bit totals, ", decoder.total_bits());
  if (decoder.algorithm() == v1::DecoderSpec::MIN_SUM) {
    absl::StrAppendFormat(&text, "offset %s, scale %s, ",
                          values(decoder.offsets(), decoder.offset()),
                          values(decoder.scales(), decoder.scale()));
  }
  if (!decoder.unsatisfied_scale().empty())
    text += "unsatisfied scale " + absl::StrJoin(decoder.unsatisfied_scale(), "/") + ", ";
  if (!decoder.channel_weight().empty())
    text += "channel weight " + absl::StrJoin(decoder.channel_weight(), "/") + ", ";
  if (!decoder.layer_order().empty())
    text += "layers " + absl::StrJoin(decoder.layer_order(), "/") + ", ";
  if (decoder.has_flip_threshold())
    absl::StrAppendFormat(&text, "threshold %d, ", decoder.flip_threshold());
  if (decoder.has_clip()) absl::StrAppendFormat(&text, "clip %g, ", decoder.clip());
  text += decoder.has_iterations() ? absl::StrFormat("%d iterations.", decoder.iterations())
                                   : "no limit on the iterations.";
  if (decoder.count() == v1::DecoderSpec::INFORMATION) {
    const size_t columns = CountedColumns(decoder).size();
    absl::StrAppendFormat(&text, " Only the %sinformation columns count.",
                          columns > 0 ? absl::StrFormat("%d ", columns) : "");
  }
  if (decoder.has_outer_t())
    absl::StrAppendFormat(&text, " A frame fails only with more than %d wrong bits.",
                          decoder.outer_t());
  return text;
}

}  // namespace subfloor
