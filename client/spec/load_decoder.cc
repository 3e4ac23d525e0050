#include "client/spec/load_decoder.h"

#include "client/spec/job_file.h"
#include "common/wire/messages/nested.h"

namespace subfloor {
namespace {

// A list replaces a list or a single value, where merging would add to it.
void Override(v1::DecoderSpec& decoder, const v1::DecoderSpec& given) {
  if (given.has_offset() || !given.offsets().empty()) {
    decoder.clear_offset();
    decoder.clear_offsets();
  }
  if (given.has_scale() || !given.scales().empty()) {
    decoder.clear_scale();
    decoder.clear_scales();
  }
  if (given.count() == v1::DecoderSpec::CODEWORD) decoder.clear_information();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  v1::DecoderSpec::GetReflection()->ListFields(given, &fields);
  for (const auto* field : fields) v1::DecoderSpec::GetReflection()->ClearField(&decoder, field);
  decoder.MergeFrom(given);
  decoder.clear_file();
}

v1::CompareSpec::Candidate& LlrsOf(v1::CompareSpec::Candidate& candidate) { return candidate; }

v1::ChannelSpec::Retry& LlrsOf(v1::ChannelSpec::Retry& retry) { return retry; }

template <typename Spec>
v1::ChannelSpec& LlrsOf(Spec& spec) {
  return *spec.mutable_channel();
}

template <typename Spec>
void LoadEach(google::protobuf::Message& message) {
  for (Spec* spec : FindAll<Spec>(message)) {
    if (spec->decoder().file().empty()) continue;
    v1::DecoderFile file = ReadDecoderFile(spec->decoder().file());
    Override(*file.mutable_decoder(), spec->decoder());
    *spec->mutable_decoder() = file.decoder();
    if (file.has_llr_scale() && !LlrsOf(*spec).has_llr_scale())
      LlrsOf(*spec).set_llr_scale(file.llr_scale());
    if (!file.llr_table().empty() && LlrsOf(*spec).llr_table().empty())
      *LlrsOf(*spec).mutable_llr_table() = file.llr_table();
  }
}

}  // namespace

void LoadDecoders(google::protobuf::Message& spec) {
  LoadEach<v1::SimulateSpec>(spec);
  LoadEach<v1::SetsSpec>(spec);
  LoadEach<v1::EstimateSpec>(spec);
  LoadEach<v1::OptimizeSpec>(spec);
  LoadEach<v1::TuneSpec>(spec);
  LoadEach<v1::ThresholdSpec>(spec);
  LoadEach<v1::DesignCodeSpec>(spec);
  LoadEach<v1::CompareSpec::Candidate>(spec);
  LoadEach<v1::ChannelSpec::Retry>(spec);
}

}  // namespace subfloor
