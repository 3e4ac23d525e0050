#include "worker/tasks/design_task.h"

#include "common/code/base_matrix.h"
#include "common/code/degrees.h"
#include "common/text/numbers.h"
#include "common/wire/code_blob.h"
#include "common/wire/messages/enum_map.h"
#include "common/wire/messages/lists.h"
#include "common/wire/shift_table.h"
#include "worker/design/designers/designer.h"

namespace subfloor {
namespace {

constexpr EnumMap<v1::DesignSpec::Kind_MAX, decltype(&MakeRowDesigner)> kDesigners = {
    {v1::DesignSpec::ROWS, MakeRowDesigner},
    {v1::DesignSpec::COLUMNS, MakeColumnDesigner},
    {v1::DesignSpec::CUTTING_VECTOR, MakeCutDesigner},
    {v1::DesignSpec::SPREADING, MakeSpreadingDesigner},
    {v1::DesignSpec::NESTED, MakeSpreadingDesigner},
    {v1::DesignSpec::OO_CPO, MakeOoCpoDesigner},
    {v1::DesignSpec::LIFT, MakeLiftDesigner},
    {v1::DesignSpec::PEG, MakePegDesigner},
};

constexpr EnumMap<v1::DesignSpec::Method_MAX, DesignMethod> kDesignMethods = {
    {v1::DesignSpec::METHOD_UNSPECIFIED, DesignMethod::kLocal},
    {v1::DesignSpec::LOCAL, DesignMethod::kLocal},
    {v1::DesignSpec::EXACT, DesignMethod::kExact},
    {v1::DesignSpec::GREEDY, DesignMethod::kGreedy},
    {v1::DesignSpec::APPROXIMATE, DesignMethod::kApproximate},
    {v1::DesignSpec::GUIDED, DesignMethod::kGuided},
};

constexpr EnumMap<v1::DesignSpec::Objective_MAX, CutObjective> kCutObjectives = {
    {v1::DesignSpec::OBJECTIVE_UNSPECIFIED, CutObjective::kCycles6},
    {v1::DesignSpec::CYCLES6, CutObjective::kCycles6},
    {v1::DesignSpec::SETS42, CutObjective::kSets42},
};

DesignSettings DesignSettingsOf(const v1::DesignSpec& spec) {
  DesignSettings settings{.p = spec.p(),
                          .gamma = spec.gamma(),
                          .kappa = spec.has_kappa() ? spec.kappa() : spec.columns_size(),
                          .z = spec.has_z() ? spec.z() : spec.p(),
                          .rows = VectorOf(spec.rows()),
                          .columns = VectorOf(spec.columns()),
                          .coupling = spec.coupling(),
                          .memory = spec.memory(),
                          .method = kDesignMethods.at(spec.method()),
                          .max_a = spec.max_a(),
                          .max_b = spec.max_b(),
                          .shape = spec.shape(),
                          .layers = spec.layers(),
                          .cut = VectorOf(spec.cut()),
                          .objective = kCutObjectives.at(spec.objective()),
                          .global_code_first = spec.nesting() != 2,
                          .order = VectorOf(spec.order())};
  if (spec.has_rate()) settings.rate = spec.rate();
  if (spec.has_length()) settings.length = spec.length();
  if (spec.has_q()) settings.q = spec.q();
  if (spec.has_lift()) settings.lift = spec.lift();
  for (const std::string& row : spec.spreading()) {
    for (const int entry : ParseIntegerList(row, "spreading", 0, spec.memory()))
      settings.spreading.push_back(entry);
  }
  for (const std::string& rows : spec.sub_codes())
    settings.sub_codes.push_back(ParseIntegerList(rows, "sub_codes", 0, spec.gamma() - 1));
  if (!spec.base().empty()) settings.base = BaseMatrixOf({spec.base().begin(), spec.base().end()});
  settings.girth = spec.girth();
  if (!spec.degrees().empty()) settings.degrees = DegreesOf(spec.degrees(), spec.length());
  return settings;
}

GraphDesign GraphDesignOf(const v1::DesignResult& message) {
  GraphDesign design{.rows = VectorOf(message.rows()),
                     .columns = VectorOf(message.columns()),
                     .cutting_vector = VectorOf(message.cutting_vector()),
                     .spreading = EntriesOf(message.spreading()),
                     .powers = EntriesOf(message.powers()),
                     .circulant = message.circulant(),
                     .blocks = BlocksOf(message.shifts())};
  if (message.has_girth()) design.girth = message.girth();
  if (message.has_restart()) design.restart = message.restart();
  if (message.has_cycles6()) design.cycles6 = message.cycles6();
  if (message.has_cycles6_per_variable())
    design.cycles6_per_variable = message.cycles6_per_variable();
  return design;
}

void WriteDesign(const GraphDesign& design, const DesignSettings& settings,
                 v1::DesignResult& message) {
  Assign(*message.mutable_rows(), design.rows);
  Assign(*message.mutable_columns(), design.columns);
  Assign(*message.mutable_cutting_vector(), design.cutting_vector);
  Assign(*message.mutable_spreading(), design.spreading, settings.kappa);
  Assign(*message.mutable_powers(), design.powers, settings.kappa);
  message.set_circulant(design.circulant);
  if (!design.blocks.empty()) {
    AssignShifts(*message.mutable_shifts(), static_cast<int>(settings.base.size()),
                 static_cast<int>(settings.base[0].size()), design.blocks);
  }
  if (design.girth) message.set_girth(*design.girth);
  if (design.restart) message.set_restart(*design.restart);
  if (design.cycles6) message.set_cycles6(*design.cycles6);
  if (design.cycles6_per_variable) message.set_cycles6_per_variable(*design.cycles6_per_variable);
}

v1::DesignOutcome PlanMessage(const DesignPlan& plan, const DesignSettings& settings) {
  v1::DesignOutcome message;
  WriteDesign(plan.start, settings, *message.mutable_design());
  for (const DesignStage& stage : plan.stages) {
    v1::DesignOutcome::Stage& written = *message.add_stages();
    written.set_name(stage.name);
    written.set_restarts(stage.restarts);
    written.set_open_ended(stage.open_ended);
    written.set_shares(stage.proof_parts);
    written.set_cumulative(stage.cumulative);
    written.set_sized(stage.sized);
  }
  return message;
}

// The design is written over `base`, which also holds the report of the earlier stages.
v1::DesignOutcome OutcomeMessage(const DesignOutcome& outcome, const DesignSettings& settings,
                                 const v1::DesignResult& base) {
  v1::DesignOutcome message;
  if (outcome.design) WriteDesign(*outcome.design, settings, *message.mutable_design() = base);
  Assign(*message.mutable_cost(), outcome.cost);
  message.set_summary(outcome.summary);
  message.set_optimal(outcome.optimal);
  message.set_enough(outcome.enough);
  message.set_gave_up(outcome.gave_up);
  return message;
}

v1::ShapeCount ShapeMessage(const ShapeCount& sets) {
  v1::ShapeCount message;
  message.set_a(sets.shape.a);
  message.set_b(sets.shape.b);
  message.set_shape(sets.shape.name);
  message.set_count(sets.count);
  if (sets.expected) message.set_expected(*sets.expected);
  if (sets.primes) {
    message.set_at_large_primes(sets.primes->in_general);
    Assign(*message.mutable_exceptions(), sets.primes->exceptions);
    message.set_exceptions_complete(sets.primes->complete);
  }
  if (sets.avoidable) message.set_avoidable(*sets.avoidable);
  for (const ShapeLabelling& labelling : sets.labellings) {
    v1::ShapeCount::Labelling& written = *message.add_labellings();
    Assign(*written.mutable_rows(), labelling.rows);
    for (const Ccm::Vector& cycle : labelling.ccm) AddRow(*written.mutable_ccm(), cycle);
    for (const Ccm::Vector& null : labelling.null_space)
      AddRow(*written.mutable_null_space(), null);
    written.set_rank(labelling.rank);
    written.set_exists(labelling.exists);
  }
  return message;
}

v1::CycleCount CyclesMessage(const RowGroupCycles& cycles) {
  v1::CycleCount message;
  Assign(*message.mutable_row_groups(), cycles.row_groups);
  message.set_cycles6(cycles.cycles6);
  message.set_cycles6_per_variable(cycles.cycles6_per_variable);
  return message;
}

// Stores the codes as blobs of the result.
v1::TaskResult StoreBuilt(const BuiltDesign& built, const DesignSettings& settings,
                          const v1::DesignResult& base, Blobs& blobs) {
  v1::TaskResult result;
  const auto store = [&](const Code& code) {
    return *result.add_blobs() = blobs.Put(CodeToBlob(code));
  };
  v1::DesignResult& message = *result.mutable_design()->mutable_design() = base;
  WriteDesign(built.design, settings, message);
  if (built.code) message.set_code_hash(store(*built.code));
  message.set_n(built.n);
  message.set_design_rate(built.design_rate);
  message.set_recipe(built.recipe);
  for (const ShapeCount& sets : built.sets) *message.add_sets() = ShapeMessage(sets);
  for (const auto& [cycles, code] : built.sub_codes)
    (*message.add_sub_codes() = CyclesMessage(cycles)).set_code_hash(store(code));
  for (const RowGroupCycles& triple : built.triples) *message.add_triples() = CyclesMessage(triple);
  for (const std::string& check : built.checks) message.add_checks(check);
  return result;
}

enum class DesignAction { kPlan, kSearch, kProve, kBuild };

constexpr EnumMap<v1::DesignTask::Step_MAX, DesignAction> kDesignActions = {
    {v1::DesignTask::PLAN, DesignAction::kPlan},
    {v1::DesignTask::SEARCH, DesignAction::kSearch},
    {v1::DesignTask::PROVE, DesignAction::kProve},
    {v1::DesignTask::BUILD, DesignAction::kBuild},
};

}  // namespace

std::optional<v1::TaskResult> RunDesign(const v1::DesignTask& task, const TaskContext& context) {
  if (!kDesigners.contains(task.spec().kind()))
    throw std::runtime_error("the worker does not know this design; it needs a later release");
  const DesignStep step{DesignSettingsOf(task.spec()),
                        task.stage(),
                        task.part(),
                        task.seed(),
                        GraphDesignOf(task.base()),
                        task.seconds() > 0 ? task.seconds() : HUGE_VAL};
  const std::unique_ptr<Designer> designer = kDesigners.at(task.spec().kind())(step, context.stop);
  const DesignSettings& settings = step.settings;
  v1::TaskResult result;
  switch (kDesignActions.at(task.step())) {
    case DesignAction::kPlan:
      *result.mutable_design() = PlanMessage(designer->Plan(), settings);
      break;
    case DesignAction::kSearch:
      *result.mutable_design() = OutcomeMessage(designer->Search(), settings, task.base());
      break;
    case DesignAction::kProve:
      *result.mutable_design() = OutcomeMessage(designer->Prove(), settings, task.base());
      break;
    case DesignAction::kBuild:
      result = StoreBuilt(designer->Build(), settings, task.base(), context.blobs);
      break;
  }
  return context.stop.stop_requested() ? std::nullopt : std::optional(std::move(result));
}

}  // namespace subfloor
