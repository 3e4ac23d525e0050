#include "server/jobs/sets/sets.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {

void NormaliseSets(v1::JobSpec& job, const CodeByHash& codes) {
  v1::SetsSpec& spec = *job.mutable_sets();
  if (!spec.has_max_a()) spec.set_max_a(6);
  if (!spec.has_max_b()) spec.set_max_b(4);
  CheckSizes(spec);
  CheckTimeAndImpulses(spec);
  if (spec.kind() == v1::SetsSpec::KIND_UNSPECIFIED) spec.set_kind(v1::SetsSpec::ABSORBING);
  if (spec.symmetry() == v1::SetsSpec::SYMMETRY_UNSPECIFIED) spec.set_symmetry(v1::SetsSpec::ALL);
  if (spec.impulses() > 0) {
    NormaliseDecoding(spec, *codes(job.code().hash()));
    NormaliseOnePoint(*spec.mutable_channel(), "impulses work");
  } else if (spec.has_channel() || spec.has_decoder()) {
    Refuse("a channel and a decoder are for the error-impulse search; add impulses, such as 1e5");
  }
}

}  // namespace subfloor
