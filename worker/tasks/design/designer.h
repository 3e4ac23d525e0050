#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/seeded_random.h"
#include "common/wire/lists.h"
#include "subfloor/v1/task.pb.h"
#include "worker/design/graph/row_selection.h"
#include "worker/design/graph/share.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// The steps of one kind of design, for one task.
class Designer {
 public:
  Designer(const v1::DesignTask& task, const TaskContext& context)
      : task_(task), spec_(task.spec()), context_(context), p_(spec_.p()), gamma_(spec_.gamma()) {}
  virtual ~Designer() = default;
  Designer(const Designer&) = delete;
  Designer& operator=(const Designer&) = delete;

  // Adds the stages, and sets the design that they start from.
  virtual void Plan(v1::DesignOutcome& plan) = 0;
  virtual v1::DesignOutcome Search() = 0;
  virtual v1::DesignOutcome Prove() = 0;
  // Completes `result`, which starts as the task's base.
  virtual void Build(v1::DesignResult& result) = 0;

 protected:
  static void AddStage(v1::DesignOutcome& plan, const std::string& name, uint64_t restarts,
                       bool open_ended, uint64_t shares);

  // Neighbouring restarts have neighbouring seeds.
  uint64_t seed() const { return MixBits(task_.seed()) / 2 + task_.part(); }
  // This task's share of a proof, which may take `work` unless the method is exact.
  Branches Share(int parts, int64_t work) const;
  // The shapes that the spec asks to avoid.
  std::vector<Target> Targets() const;

  const v1::DesignTask& task_;
  const v1::DesignSpec& spec_;
  const TaskContext& context_;
  const int p_;
  const int gamma_;
};

std::unique_ptr<Designer> MakeRowDesigner(const v1::DesignTask& task, const TaskContext& context);
std::unique_ptr<Designer> MakeColumnDesigner(const v1::DesignTask& task,
                                             const TaskContext& context);
std::unique_ptr<Designer> MakeCutDesigner(const v1::DesignTask& task, const TaskContext& context);
std::unique_ptr<Designer> MakeSpreadingDesigner(const v1::DesignTask& task,
                                                const TaskContext& context);
std::unique_ptr<Designer> MakeOoCpoDesigner(const v1::DesignTask& task, const TaskContext& context);

// Returns nothing if it was stopped.
std::optional<v1::TaskResult> RunDesign(const v1::DesignTask& task, const TaskContext& context);

}  // namespace subfloor
