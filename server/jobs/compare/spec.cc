#include "common/text/words.h"
#include "common/wire/channels/flash_reads.h"
#include "common/wire/messages/enum_names.h"
#include "server/jobs/compare/compare.h"
#include "server/jobs/compare/ratios.h"
#include "server/jobs/design/design.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/optimize/optimize.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

// A stand-in with the field of a candidate's code, for finding faults before anything is designed.
Code StandIn(const v1::CompareSpec::Candidate& candidate, const CodeByHash& codes) {
  const Code graph = candidate.has_code() ? *codes(candidate.code().hash())
                                          : Code(Field(2), 2, 2, {{0, 0, 1}, {1, 1, 1}});
  return candidate.has_q() ? WithRandomLabels(graph, Field(candidate.q()), 0) : graph;
}

void NormaliseCandidate(v1::CompareSpec::Candidate& candidate, const v1::EstimateSpec& shared,
                        const CodeByHash& codes) {
  if (!candidate.has_code() && !candidate.has_design()) Refuse("it needs a code or a design");
  if (!candidate.design().output().empty() || !candidate.optimize().output().empty()) {
    Refuse("output: a comparison writes only its best code; give output under compare");
  }
  if (candidate.has_design()) NormaliseDesignSpec(*candidate.mutable_design());
  if (candidate.name().empty())
    candidate.set_name(candidate.has_code() ? candidate.code().name()
                                            : EnumName(candidate.design().kind()));
  candidate.set_name(Printable(candidate.name().substr(0, kMaxNameBytes)));
  const Code code = StandIn(candidate, codes);
  v1::EstimateSpec estimate = EstimateOf(candidate, shared);
  if (candidate.has_optimize()) {
    v1::OptimizeSpec& optimize = *candidate.mutable_optimize();
    if (!optimize.has_channel()) *optimize.mutable_channel() = estimate.channel();
    if (!optimize.has_decoder()) *optimize.mutable_decoder() = estimate.decoder();
    v1::OptimizeSpec copy = optimize;
    NormaliseOptimizeOf(code, copy);
  }
  if (estimate.has_cross() || estimate.has_cross_uber())
    Refuse("cross: candidates are compared at given points of the channel");
  NormaliseEstimateOf(code, estimate);
  if (estimate.has_down_to())
    Refuse("candidates are compared at given points of the channel; give at least one");
  if (estimate.channel().page() == kAllPages)
    Refuse("page: candidates are compared on one page; give its number, or worst");
  if (estimate.has_target_fer()) Refuse("target_fer: every candidate is measured at every point");
}

}  // namespace

// The defaults of its steps depend on each code, so the driver fills them in.
void NormaliseCompare(v1::JobSpec& job, const CodeByHash& codes) {
  v1::CompareSpec& spec = *job.mutable_compare();
  // They run one after another, and the result holds all their profiles.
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

}  // namespace subfloor
