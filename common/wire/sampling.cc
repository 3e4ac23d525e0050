#include "common/wire/sampling.h"

#include "common/wire/messages/lists.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

using FailuresField = google::protobuf::RepeatedPtrField<v1::WeightedFailure>;

FailuresField FailuresMessage(const std::vector<WeightedFailure>& failures) {
  FailuresField messages;
  for (const WeightedFailure& failure : failures) {
    v1::WeightedFailure& message = *messages.Add();
    *message.mutable_failed() = FailureMessage(failure);
    message.set_weight(failure.weight);
    message.set_density(failure.density);
    message.set_density_of_smaller(failure.density_of_smaller);
    message.set_listed(failure.listed);
    message.set_wrong_bits(failure.wrong_bits);
    message.set_wrong_blocks(failure.wrong_blocks);
  }
  return messages;
}

std::vector<WeightedFailure> FailuresOf(const FailuresField& messages) {
  std::vector<WeightedFailure> failures;
  for (const v1::WeightedFailure& message : messages) {
    const v1::FailedFrame& failed = message.failed();
    failures.push_back({.weight = message.weight(),
                        .density = message.density(),
                        .density_of_smaller = message.density_of_smaller(),
                        .listed = message.listed(),
                        .iterations = failed.iterations(),
                        .wrong_bits = message.wrong_bits(),
                        .wrong_blocks = message.wrong_blocks(),
                        .trap = {ClassOf(failed.set_class()), WordOf(failed.word())},
                        .input = failed.input()});
  }
  return failures;
}

using PlantedField = google::protobuf::RepeatedPtrField<v1::PlantedClass>;

PlantedField PlantedMessage(const std::vector<PlantedClass>& classes) {
  PlantedField messages;
  for (const auto& [a, b, growths] : classes) {
    v1::PlantedClass& message = *messages.Add();
    message.set_a(a);
    message.set_b(b);
    message.set_growths(growths);
  }
  return messages;
}

std::vector<PlantedClass> PlantedOf(const PlantedField& messages) {
  std::vector<PlantedClass> classes;
  for (const v1::PlantedClass& message : messages)
    classes.push_back({message.a(), message.b(), message.growths()});
  return classes;
}

}  // namespace

v1::SubgraphsResult PlantableMessage(const Plantable& plantable) {
  v1::SubgraphsResult message;
  *message.mutable_classes() = PlantedMessage(plantable.classes);
  Assign(*message.mutable_value_weights(), plantable.value_weights);
  return message;
}

Plantable PlantableOf(const v1::SubgraphsResult& message) {
  return {PlantedOf(message.classes()), VectorOf(message.value_weights())};
}

v1::Proposal ProposalMessage(const Proposal& proposal) {
  v1::Proposal message;
  *message.mutable_planted() = PlantedMessage(proposal.planted.classes);
  Assign(*message.mutable_value_weights(), proposal.planted.value_weights);
  Assign(*message.mutable_scattered(), proposal.scattered);
  Assign(*message.mutable_allocation(), proposal.allocation);
  return message;
}

Proposal ProposalOf(const v1::Proposal& message) {
  return {{PlantedOf(message.planted()), VectorOf(message.value_weights())},
          VectorOf(message.scattered()),
          VectorOf(message.allocation())};
}

v1::FailedFrame FailureMessage(const WeightedFailure& failure) {
  v1::FailedFrame message = FailureMessage(FailedFrame{0, failure.iterations, failure.trap});
  message.set_biased(true);
  message.set_input(failure.input);
  return message;
}

v1::TrialsTask TaskOf(const TrialsRequest& request) {
  v1::TrialsTask task;
  task.set_first_trial(request.first_trial);
  task.set_trials(request.trials);
  task.set_keep_inputs(request.keep_inputs);
  task.set_light(request.light);
  task.set_heavy(request.heavy);
  task.set_breadth(request.breadth);
  return task;
}

v1::LadderTask TaskOf(const LadderRequest& request) {
  v1::LadderTask task;
  task.set_run(request.run);
  task.set_population(request.population);
  task.set_floor(request.floor);
  task.set_least_density(request.least_density);
  task.set_keep_inputs(request.keep_inputs);
  return task;
}

TrialsRequest RequestOf(const v1::TrialsTask& task) {
  return {task.first_trial(), task.trials(), task.keep_inputs(),
          task.light(),       task.heavy(),  task.breadth()};
}

LadderRequest RequestOf(const v1::LadderTask& task) {
  return {task.run(), task.population(), task.floor(), task.keep_inputs(), task.least_density()};
}

v1::TrialsResult TrialsMessage(const TrialsResult& result) {
  v1::TrialsResult message;
  message.set_trials(result.trials);
  message.set_weighing_seconds(result.weighing_seconds);
  message.set_planting_seconds(result.planting_seconds);
  Assign(*message.mutable_union_bounds(), result.union_bounds);
  message.set_failed(result.failed);
  message.set_iterations(result.iterations);
  for (const auto& [trials, iterations, weight, squares] : result.components) {
    v1::TrialsResult::Component& component = *message.add_components();
    component.set_trials(trials);
    component.set_iterations(iterations);
    component.set_weight(weight);
    component.set_squares(squares);
  }
  *message.mutable_failures() = FailuresMessage(result.failures);
  return message;
}

TrialsResult TrialsOf(const v1::TrialsResult& message) {
  TrialsResult result{message.trials(),
                      message.failed(),
                      message.iterations(),
                      {},
                      FailuresOf(message.failures()),
                      message.weighing_seconds(),
                      message.planting_seconds(),
                      VectorOf(message.union_bounds())};
  for (const v1::TrialsResult::Component& of : message.components())
    result.components.push_back({of.trials(), of.iterations(), of.weight(), of.squares()});
  return result;
}

v1::LadderResult LadderMessage(const LadderResult& result) {
  v1::LadderResult message;
  message.set_frames(result.frames);
  message.set_failed(result.failed);
  message.set_iterations(result.iterations);
  *message.mutable_failures() = FailuresMessage(result.failures);
  message.set_unresolved(result.unresolved);
  message.set_collapsed(result.collapsed);
  message.set_weighing_seconds(result.weighing_seconds);
  return message;
}

LadderResult LadderOf(const v1::LadderResult& message) {
  return {message.frames(),          message.failed(),
          message.iterations(),      FailuresOf(message.failures()),
          message.unresolved(),      message.collapsed(),
          message.weighing_seconds()};
}

}  // namespace subfloor
