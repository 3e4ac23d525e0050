#include "server/jobs/estimate/probe.h"

namespace subfloor {

bool Probe(JobSteps& steps, const std::string& key, double deadline,
           const v1::Experiment& experiment, CurvePoints& curve) {
  // Enough to tell 0.1 from 0.3 and 0.03.
  v1::StopRule stop;
  stop.set_errors(30);
  stop.set_frames(256);
  const PointState* state = nullptr;
  const auto probe = [&] { return (state = &steps.context().Probe(experiment, stop))->done(); };
  if (steps.GivesUp(key, deadline, probe)) {
    curve.EndProbing();
    return true;
  }
  steps.Announce("plain simulation");
  if (!state->done()) return false;
  const Tally& tally = state->tally;
  curve.Accept(static_cast<double>(tally.frame_errors) / static_cast<double>(tally.frames));
  return true;
}

}  // namespace subfloor
