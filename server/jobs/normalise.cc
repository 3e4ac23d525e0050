#include "server/jobs/normalise.h"

#include "common/input_error.h"
#include "common/sets/family.h"
#include "common/text/words.h"
#include "common/wire/channel.h"
#include "common/wire/content_hash.h"
#include "common/wire/duration.h"
#include "common/wire/enum_names.h"
#include "common/wire/experiment.h"
#include "common/wire/nested.h"
#include "server/jobs/normalise_channel.h"
#include "server/jobs/normalise_design.h"

namespace subfloor {
namespace {

constexpr size_t kMaxNameBytes = 200;
constexpr size_t kMaxSpecBytes = 4 << 20;
constexpr int kMaxRounds = 100;
constexpr int kIterationsInPass = 20;
constexpr int kMaxUnsatisfied = 200;
constexpr uint64_t kMaxImpulses = 10'000'000;

// A later client may send a setting that this version does not know. It must not be ignored.
void RefuseUnknown(const google::protobuf::Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  if (!reflection.GetUnknownFields(message).empty()) {
    Refuse("%s has field %d, which this coordinator does not know; it needs a later release",
           message.GetTypeName(), reflection.GetUnknownFields(message).field(0).number());
  }
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const google::protobuf::FieldDescriptor* field : fields) {
    if (field->enum_type() == nullptr) continue;
    const int number = reflection.GetEnumValue(message, field);
    if (field->enum_type()->FindValueByNumber(number) == nullptr) {
      Refuse("%s: this coordinator does not know the value %d", field->full_name(), number);
    }
  }
}

void CheckStop(const v1::StopRule& stop) {
  if (stop.has_errors() && stop.errors() == 0) Refuse("errors: must be at least 1");
  if (stop.has_frames() && stop.frames() == 0) Refuse("frames: must be at least 1");
  if (stop.has_time() && SecondsOf(stop.time()) <= 0) Refuse("time: must be above 0");
}

void NormaliseStop(v1::StopRule& stop) {
  CheckStop(stop);
  if (!stop.has_errors() && !stop.has_frames() && !stop.has_time()) {
    stop.set_errors(100);
    stop.set_frames(1'000'000'000);
  }
}

template <typename Spec>
void NormaliseDecoding(Spec& spec, const Code& code) {
  NormaliseChannel(*spec.mutable_channel(), code);
  if (spec.channel().kind() == v1::ChannelSpec::PR && !spec.decoder().has_iterations()) {
    spec.mutable_decoder()->set_iterations(kIterationsInPass);
  }
  const DecoderSettings settings = DecoderOf(spec.decoder());
  CheckDecoder(settings, code);
  *spec.mutable_decoder() = DecoderMessage(settings, code.q());
}

void CheckOnePoint(const v1::ChannelSpec& channel, const char* who) {
  if (CountPoints(channel) == 1) return;
  Refuse("%s at one point of the channel, but the sweep has %d", who, CountPoints(channel));
}

template <typename Spec>
void CheckSizes(const Spec& spec) {
  if (spec.has_max_a() && (spec.max_a() < 1 || spec.max_a() > kMaxSearchSize)) {
    Refuse("max_a: %d is not in 1 to %d", spec.max_a(), kMaxSearchSize);
  }
  if (spec.max_b() < 0 || spec.max_b() > kMaxUnsatisfied) {
    Refuse("max_b: %d is not in 0 to %d", spec.max_b(), kMaxUnsatisfied);
  }
}

template <typename Spec>
void NormalisePrecision(Spec& spec) {
  if (!spec.has_precision()) spec.set_precision(0.2);
  if (!(spec.precision() > 0 && spec.precision() <= 1)) {
    Refuse("precision: %g must be above 0 and at most 1; 0.2 means +-20%%", spec.precision());
  }
}

template <typename Spec>
void CheckTimeAndImpulses(const Spec& spec) {
  if (spec.has_time() && SecondsOf(spec.time()) <= 0) Refuse("time: must be above 0");
  if (spec.impulses() > kMaxImpulses) Refuse("impulses: the limit is %d", kMaxImpulses);
}

template <typename Spec>
void CheckTarget(const Spec& spec) {
  if (spec.has_target_fer() && !(spec.target_fer() > 0 && spec.target_fer() < 1))
    Refuse("target_fer: %g must lie between 0 and 1", spec.target_fer());
}

void NormaliseSets(v1::SetsSpec& spec, const Code& code) {
  if (!spec.has_max_a()) spec.set_max_a(6);
  if (!spec.has_max_b()) spec.set_max_b(4);
  CheckSizes(spec);
  CheckTimeAndImpulses(spec);
  if (spec.kind() == v1::SetsSpec::KIND_UNSPECIFIED) spec.set_kind(v1::SetsSpec::ABSORBING);
  if (spec.symmetry() == v1::SetsSpec::SYMMETRY_UNSPECIFIED) spec.set_symmetry(v1::SetsSpec::ALL);
  if (spec.impulses() > 0) {
    NormaliseDecoding(spec, code);
    CheckOnePoint(spec.channel(), "impulses work");
  } else if (spec.has_channel() || spec.has_decoder()) {
    Refuse("a channel and a decoder are for the error-impulse search; add impulses, such as 1e5");
  }
}

void NormaliseEstimate(v1::EstimateSpec& spec, const Code& code) {
  NormaliseDecoding(spec, code);
  CheckSizes(spec);
  CheckTimeAndImpulses(spec);
  NormalisePrecision(spec);
  CheckTarget(spec);
  if (spec.has_trials() && spec.trials() == 0) Refuse("trials: must be at least 1");
  if (!spec.has_oscillating()) spec.set_oscillating(IsFlash(spec.channel()));
}

void NormaliseMethod(v1::OptimizeSpec& spec) {
  using Spec = v1::OptimizeSpec;
  if (spec.measure() == Spec::MEASURE_UNSPECIFIED) spec.set_measure(Spec::ESTIMATE);
  if (spec.structure() == Spec::STRUCTURE_UNSPECIFIED) spec.set_structure(Spec::NONE);
  const bool needs_wcm = spec.measure() == Spec::SIMULATION ||
                         spec.variant() != Spec::VARIANT_UNSPECIFIED || spec.all_sets();
  if (spec.method() == Spec::METHOD_UNSPECIFIED)
    spec.set_method(needs_wcm ? Spec::WCM : Spec::ANNEAL);
  if (spec.method() == Spec::ANNEAL) {
    if (needs_wcm)
      Refuse("method: a variant, all_sets and measuring by simulation go with the wcm method");
    return;
  }
  if (spec.structure() != Spec::NONE) Refuse("structure: only the anneal method keeps a structure");
  if (spec.variant() == Spec::VARIANT_UNSPECIFIED) {
    spec.set_variant(spec.channel().kind() == v1::ChannelSpec::AWGN ? Spec::ELEMENTARY
                                                                    : Spec::GAST);
    if (spec.channel().kind() == v1::ChannelSpec::PR) spec.set_variant(Spec::BALANCED);
  }
}

void NormaliseOptimize(v1::OptimizeSpec& spec, const Code& code) {
  if (code.q() == 2) {
    Refuse(
        "optimize changes labels, and a binary code has none; give a code over GF(3) or a larger "
        "field, for example by adding q=4 to a recipe");
  }
  NormaliseDecoding(spec, code);
  CheckOnePoint(spec.channel(), "optimize works");
  NormaliseMethod(spec);
  const bool simulated = spec.measure() == v1::OptimizeSpec::SIMULATION;
  if (simulated) {
    if (spec.has_max_a() || spec.has_max_b() || spec.has_precision() || spec.all_sets()) {
      Refuse("max_a, max_b, all_sets and precision belong to measuring by estimate");
    }
    NormaliseStop(*spec.mutable_stop());
  } else {
    CheckStop(*spec.mutable_stop());
    CheckSizes(spec);
    NormalisePrecision(spec);
  }
  if (!spec.has_rounds()) spec.set_rounds(simulated ? 3 : 2);
  if (spec.rounds() < 1 || spec.rounds() > kMaxRounds) {
    Refuse("rounds: %d is not in 1 to %d", spec.rounds(), kMaxRounds);
  }
  if (!spec.has_oscillating()) spec.set_oscillating(IsFlash(spec.channel()));
  spec.clear_output();
}

// A stand-in with the field of a candidate's code, for finding faults before anything is designed.
Code StandIn(const v1::CompareSpec::Candidate& candidate, const CodeByHash& codes) {
  const Code graph = candidate.has_code() ? *codes(candidate.code().hash())
                                          : Code(Field(2), 2, 2, {{0, 0, 1}, {1, 1, 1}});
  return candidate.has_q() ? WithRandomLabels(graph, Field(candidate.q()), 0) : graph;
}

void NormaliseCandidate(v1::CompareSpec::Candidate& candidate, v1::EstimateSpec estimate,
                        const CodeByHash& codes) {
  if (!candidate.has_code() && !candidate.has_design()) Refuse("it needs a code or a design");
  if (!candidate.design().output().empty() || !candidate.optimize().output().empty()) {
    Refuse("output: a comparison writes only its best code; give output under compare");
  }
  if (candidate.has_design()) NormaliseDesign(*candidate.mutable_design());
  if (candidate.name().empty())
    candidate.set_name(candidate.has_code() ? candidate.code().name()
                                            : EnumName(candidate.design().kind()));
  candidate.set_name(Printable(candidate.name().substr(0, kMaxNameBytes)));
  const Code code = StandIn(candidate, codes);
  if (candidate.has_optimize()) {
    v1::OptimizeSpec& optimize = *candidate.mutable_optimize();
    if (!optimize.has_channel()) *optimize.mutable_channel() = estimate.channel();
    if (!optimize.has_decoder()) *optimize.mutable_decoder() = estimate.decoder();
    v1::OptimizeSpec copy = optimize;
    NormaliseOptimize(copy, code);
  }
  NormaliseEstimate(estimate, code);
  if (estimate.has_target_fer()) Refuse("target_fer: it ends a sweep, and a comparison has none");
  CheckOnePoint(estimate.channel(), "codes are compared");
}

// The defaults of its steps depend on each code, so the driver fills them in.
void NormaliseCompare(v1::CompareSpec& spec, const CodeByHash& codes) {
  constexpr int kMaxCandidates = 100;
  spec.clear_output();
  if (spec.candidates().empty() || spec.candidates_size() > kMaxCandidates)
    Refuse("candidates: there must be 1 to %d", kMaxCandidates);
  for (int i = 0; i < spec.candidates_size(); ++i) {
    try {
      NormaliseCandidate(*spec.mutable_candidates(i), spec.estimate(), codes);
    } catch (const InputError& error) {
      Refuse("candidate %d: %s", i + 1, error.what());
    }
  }
}

}  // namespace

void NormaliseSpec(v1::JobSpec& spec, const CodeByHash& codes) {
  if (spec.ByteSizeLong() > kMaxSpecBytes)
    Refuse("the job's settings are larger than the limit of %d MiB", kMaxSpecBytes >> 20);
  VisitMessages(spec, RefuseUnknown);
  if (spec.name().size() > kMaxNameBytes) Refuse("name: is longer than %d bytes", kMaxNameBytes);
  for (v1::CodeSpec* code : FindAll<v1::CodeSpec>(spec))
    code->set_name(Printable(code->name().substr(0, kMaxNameBytes)));
  if (!spec.has_seed()) spec.set_seed(1);
  if (spec.has_priority() && (spec.priority() < 1 || spec.priority() > 100))
    Refuse("priority: %d is not in 1 to 100", spec.priority());
  if (spec.has_design() || spec.has_compare()) {
    if (spec.has_code())
      Refuse("code: a design makes its own, and a comparison has one for each candidate");
    return spec.has_design() ? NormaliseDesign(*spec.mutable_design())
                             : NormaliseCompare(*spec.mutable_compare(), codes);
  }
  if (spec.kind_case() == v1::JobSpec::KIND_NOT_SET) {
    Refuse(
        "the job does not say what to do; add simulate, sets, estimate, optimize, design or "
        "compare");
  }
  if (!spec.has_code()) Refuse("the job has no code");
  const std::shared_ptr<const Code> code = codes(spec.code().hash());
  if (spec.has_optimize()) return NormaliseOptimize(*spec.mutable_optimize(), *code);
  if (spec.has_sets()) return NormaliseSets(*spec.mutable_sets(), *code);
  if (spec.has_estimate()) return NormaliseEstimate(*spec.mutable_estimate(), *code);
  CheckTarget(spec.simulate());
  NormaliseDecoding(*spec.mutable_simulate(), *code);
  NormaliseStop(*spec.mutable_simulate()->mutable_stop());
}

std::string JobId(v1::JobSpec spec) {
  spec.clear_priority();
  for (v1::CodeSpec* code : FindAll<v1::CodeSpec>(spec)) {
    code->clear_name();
    code->clear_origin();
  }
  return HashOf(spec.SerializeAsString() + std::to_string(kKernelVersion)).substr(0, 12);
}

}  // namespace subfloor
