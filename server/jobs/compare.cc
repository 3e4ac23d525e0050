#include <algorithm>
#include <cmath>

#include "common/input_error.h"
#include "server/jobs/drivers.h"
#include "server/jobs/estimated_point.h"
#include "server/jobs/inner_context.h"
#include "server/jobs/normalise.h"

namespace subfloor {
namespace {

using Ranked = v1::CompareResult::Candidate;

// Takes one candidate through its steps, each of which is a job of its own kind.
class CandidateRun {
 public:
  CandidateRun(JobContext& context, v1::Job& job, int number)
      : context_(context), job_(job), spec_(job.spec().compare().candidates(number - 1)) {
    ranked_.set_number(number);
    ranked_.set_name(spec_.name());
    ranked_.set_code_hash(spec_.code().hash());
  }

  // Nothing while it waits.
  std::optional<Ranked> Run() {
    v1::Job step;
    if (spec_.has_design()) {
      *step.mutable_spec()->mutable_design() = spec_.design();
      if (!Drive("design", step)) return std::nullopt;
      if (step.design().code_hash().empty()) Refuse("the designed code is past the size limits");
      ranked_.set_code_hash((*ranked_.mutable_design() = step.design()).code_hash());
    }
    if (spec_.has_q() && !Label()) return std::nullopt;
    if (spec_.has_optimize()) {
      *step.mutable_spec()->mutable_optimize() = spec_.optimize();
      if (!Drive("optimize", step)) return std::nullopt;
      ranked_.set_code_hash((*ranked_.mutable_optimize() = step.optimize()).code_hash());
    }
    *step.mutable_spec()->mutable_estimate() = job_.spec().compare().estimate();
    if (!Drive("estimate", step) || !Describe()) return std::nullopt;
    *ranked_.mutable_point() = step.estimate().points(0);
    *ranked_.mutable_coverage() = step.estimate().coverage();
    return ranked_;
  }

 private:
  bool Drive(const std::string& name, v1::Job& step) {
    InnerContext inner(context_, absl::StrFormat("candidate %d %s", ranked_.number(), name));
    *step.mutable_spec() = inner.Remember("spec", [&] {
      v1::JobSpec spec = step.spec();
      spec.set_seed(job_.spec().seed());
      if (!spec.has_design()) spec.mutable_code()->set_hash(ranked_.code_hash());
      NormaliseSpec(spec, [&](const std::string& hash) { return context_.GetCode(hash); });
      return spec;
    });
    step.set_id(job_.id());
    const bool done = DriveJob(inner, step);
    *job_.mutable_progress() = step.progress();
    job_.mutable_progress()->set_stage(
        absl::StrFormat("candidate %d of %d, %s: %s", ranked_.number(),
                        job_.spec().compare().candidates_size(), name, step.progress().stage()));
    return done;
  }

  bool Label() {
    v1::TaskSpec task;
    task.mutable_label()->set_code(ranked_.code_hash());
    task.mutable_label()->set_q(spec_.q());
    task.mutable_label()->set_seed(job_.spec().seed());
    const v1::TaskResult* labelled = context_.Run(task);
    if (labelled != nullptr) ranked_.set_code_hash(labelled->label());
    return labelled != nullptr;
  }

  bool Describe() {
    v1::TaskSpec task;
    task.mutable_rank()->set_code(ranked_.code_hash());
    const v1::TaskResult* rank = context_.Run(task);
    if (rank == nullptr) return false;
    const std::shared_ptr<const Code> code = context_.GetCode(ranked_.code_hash());
    ranked_.set_n(code->n());
    ranked_.set_q(code->q());
    ranked_.set_rate(static_cast<double>(code->n() - rank->rank().rank()) / code->sent());
    return true;
  }

  JobContext& context_;
  v1::Job& job_;
  const v1::CompareSpec::Candidate& spec_;
  Ranked ranked_;
};

const v1::Point& Trusted(const Ranked& candidate) {
  return IsContradicted(candidate.point()) ? candidate.point().check() : candidate.point();
}

void Rank(google::protobuf::RepeatedPtrField<Ranked>& ranking) {
  const auto rate = [](const Ranked* candidate) {
    const v1::Point& point = Trusted(*candidate);
    return point.fer() > 0 ? point.fer() : point.fer_high();
  };
  std::stable_sort(ranking.pointer_begin(), ranking.pointer_end(),
                   [&](const Ranked* x, const Ranked* y) { return rate(x) < rate(y); });
  double lowest_later = HUGE_VAL;
  for (auto candidate = ranking.rbegin(); candidate != ranking.rend(); ++candidate) {
    const v1::Point& point = Trusted(*candidate);
    candidate->set_clearly_better(candidate != ranking.rbegin() && point.warnings().empty() &&
                                  point.fer_high() < lowest_later);
    lowest_later = std::min(lowest_later, point.fer_low());
  }
}

}  // namespace

// The candidates go one at a time, so that each has all the workers for its time limits.
bool DriveCompare(JobContext& context, v1::Job& job) {
  v1::CompareResult& result = *job.mutable_compare();
  result.set_job_id(job.id());
  const int count = job.spec().compare().candidates_size();
  for (int number = 1; number <= count && result.ranking_size() == number - 1; ++number) {
    try {
      if (std::optional<Ranked> ranked = CandidateRun(context, job, number).Run())
        *result.add_ranking() = std::move(*ranked);
    } catch (const InputError& error) {
      Refuse("candidate %d: %s", number, error.what());
    }
  }
  Rank(*result.mutable_ranking());
  return result.ranking_size() == count;
}

}  // namespace subfloor
