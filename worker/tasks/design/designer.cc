#include "worker/tasks/design/designer.h"

namespace subfloor {
namespace {

std::unique_ptr<Designer> MakeDesigner(const v1::DesignTask& task, const TaskContext& context) {
  switch (task.spec().kind()) {
    case v1::DesignSpec::ROWS:
      return MakeRowDesigner(task, context);
    case v1::DesignSpec::COLUMNS:
      return MakeColumnDesigner(task, context);
    case v1::DesignSpec::CUTTING_VECTOR:
      return MakeCutDesigner(task, context);
    case v1::DesignSpec::SPREADING:
    case v1::DesignSpec::NESTED:
      return MakeSpreadingDesigner(task, context);
    case v1::DesignSpec::OO_CPO:
      return MakeOoCpoDesigner(task, context);
    default:
      throw std::runtime_error("the worker does not know this design; it needs a later release");
  }
}

}  // namespace

void Designer::AddStage(v1::DesignOutcome& plan, const std::string& name, uint64_t restarts,
                        bool open_ended, uint64_t shares) {
  v1::DesignOutcome::Stage& stage = *plan.add_stages();
  stage.set_name(name);
  stage.set_restarts(restarts);
  stage.set_open_ended(open_ended);
  stage.set_shares(shares);
}

Branches Designer::Share(int parts, int64_t work) const {
  return {static_cast<int>(task_.part()), parts,
          spec_.method() == v1::DesignSpec::EXACT ? INT64_MAX : work, context_.stop};
}

std::vector<Target> Designer::Targets() const {
  if (!spec_.shape().empty()) return TargetsOf({ParseShape(spec_.shape(), gamma_)});
  return TargetsOf(AbsorbingShapes(gamma_, spec_.max_a(), spec_.max_b()));
}

std::optional<v1::TaskResult> RunDesign(const v1::DesignTask& task, const TaskContext& context) {
  const std::unique_ptr<Designer> designer = MakeDesigner(task, context);
  v1::TaskResult result;
  v1::DesignOutcome& outcome = *result.mutable_design();
  if (task.step() == v1::DesignTask::PLAN) {
    *outcome.mutable_design()->mutable_rows() = task.spec().rows();
    *outcome.mutable_design()->mutable_columns() = task.spec().columns();
    outcome.mutable_design()->set_circulant(task.spec().has_z() ? task.spec().z()
                                                                : task.spec().p());
    designer->Plan(outcome);
  } else if (task.step() == v1::DesignTask::BUILD) {
    v1::DesignResult& design = *outcome.mutable_design() = task.base();
    designer->Build(design);
    if (!design.code_hash().empty()) result.add_blobs(design.code_hash());
    for (const v1::CycleCount& sub_code : design.sub_codes())
      result.add_blobs(sub_code.code_hash());
  } else {
    outcome = task.step() == v1::DesignTask::SEARCH ? designer->Search() : designer->Prove();
  }
  return context.stop.stop_requested() ? std::nullopt : std::optional(std::move(result));
}

}  // namespace subfloor
