#include "common/wire/tally.h"

namespace subfloor {

// The schema lists the kinds in the same order, after its unspecified value.
static_assert(static_cast<int>(SetKind::kCodeword) + 1 == v1::ProfileRow::CODEWORD);
static_assert(static_cast<int>(SetKind::kNotConverged) + 1 == v1::ProfileRow::NOT_CONVERGED);

v1::ProfileRow ClassMessage(const SetClass& set_class) {
  v1::ProfileRow row;
  row.set_kind(static_cast<v1::ProfileRow::Kind>(static_cast<int>(set_class.kind) + 1));
  row.set_a(set_class.a);
  row.set_b(set_class.b);
  row.set_d1(set_class.d1);
  row.set_d2(set_class.d2);
  row.set_d3(set_class.d3);
  return row;
}

SetClass ClassOf(const v1::ProfileRow& row) {
  return {static_cast<SetKind>(row.kind() - 1), row.a(), row.b(), row.d1(), row.d2(), row.d3()};
}

v1::Word WordMessage(const WrongWord& word) {
  v1::Word message;
  for (const auto& [variable, value] : word) {
    message.add_variables(variable);
    message.add_values(value);
  }
  return message;
}

WrongWord WordOf(const v1::Word& message) {
  WrongWord word(std::min(message.variables_size(), message.values_size()));
  for (int i = 0; i < std::ssize(word); ++i) {
    word[i] = {message.variables(i), static_cast<Symbol>(message.values(i))};
  }
  return word;
}

v1::FailedFrame FailureMessage(const FailedFrame& failure) {
  v1::FailedFrame message;
  message.set_frame(failure.frame);
  message.set_iterations(failure.iterations);
  *message.mutable_set_class() = ClassMessage(failure.trap.set_class);
  *message.mutable_word() = WordMessage(failure.trap.word);
  return message;
}

v1::SetRow SetMessage(const SetClass& set_class, const WrongWord& word) {
  v1::SetRow row;
  row.set_kind(ClassMessage(set_class).kind());
  row.set_a(set_class.a);
  row.set_b(set_class.b);
  row.set_d1(set_class.d1);
  row.set_d2(set_class.d2);
  row.set_d3(set_class.d3);
  row.set_count(1);
  v1::Word symbols = WordMessage(word);
  row.mutable_variables()->Swap(symbols.mutable_variables());
  row.mutable_values()->Swap(symbols.mutable_values());
  return row;
}

v1::Block BlockMessage(const Tally& tally) {
  v1::Block block;
  block.set_frames(tally.frames);
  block.set_frame_errors(tally.frame_errors);
  block.set_undetected_errors(tally.undetected_errors);
  block.set_bit_errors(tally.bit_errors);
  block.set_bit_error_squares(tally.bit_error_squares);
  block.set_block_errors(tally.block_errors);
  block.set_block_error_squares(tally.block_error_squares);
  block.set_iterations(tally.iterations);
  block.mutable_retried()->Add(tally.retried.begin(), tally.retried.end());
  for (const auto& [set_class, count] : tally.profile) {
    (*block.add_profile() = ClassMessage(set_class)).set_count(count);
  }
  for (const FailedFrame& example : tally.examples) *block.add_examples() = FailureMessage(example);
  return block;
}

Tally TallyOf(const v1::Block& block) {
  Tally tally{.frames = block.frames(),
              .frame_errors = block.frame_errors(),
              .undetected_errors = block.undetected_errors(),
              .bit_errors = block.bit_errors(),
              .bit_error_squares = block.bit_error_squares(),
              .block_errors = block.block_errors(),
              .block_error_squares = block.block_error_squares(),
              .iterations = block.iterations(),
              .retried = {block.retried().begin(), block.retried().end()}};
  for (const v1::ProfileRow& row : block.profile()) tally.profile[ClassOf(row)] += row.count();
  for (const v1::FailedFrame& example : block.examples()) {
    tally.AddExample({example.frame(),
                      example.iterations(),
                      {ClassOf(example.set_class()), WordOf(example.word())}});
  }
  return tally;
}

}  // namespace subfloor
