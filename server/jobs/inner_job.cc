#include "server/jobs/inner_job.h"

#include "server/jobs/inner_context.h"
#include "server/jobs/normalise.h"

namespace subfloor {

bool DriveInnerJob(JobContext& context, v1::Job& job, const std::string& key,
                   const std::string& heading, v1::Job& step, const Driver& driver) {
  InnerContext inner(context, key);
  *step.mutable_spec() = inner.Remember("spec", [&] {
    v1::JobSpec spec = step.spec();
    NormaliseSpec(spec, [&](const std::string& hash) { return context.GetCode(hash); });
    return spec;
  });
  step.set_id(job.id());
  const bool done = driver(inner, step);
  *job.mutable_progress() = step.progress();
  job.mutable_progress()->set_stage(heading + ": " + step.progress().stage());
  return done;
}

std::optional<std::string> WithRandomLabels(JobContext& context, const std::string& code, int q,
                                            uint64_t seed) {
  v1::TaskSpec task;
  task.mutable_label()->set_code(code);
  task.mutable_label()->set_q(q);
  task.mutable_label()->set_seed(seed);
  const v1::TaskResult* labelled = context.Run(task);
  return labelled != nullptr ? std::optional(labelled->label()) : std::nullopt;
}

}  // namespace subfloor
