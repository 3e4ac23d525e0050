#include "worker/estimate/population.h"

#include <algorithm>
#include <cmath>

#include "worker/channel/tilt.h"

namespace subfloor {

Population::Population(FrameSampler& sampler, FrameDecoder& decoder, NoiseKey key, int size)
    : sampler_(sampler),
      decoder_(decoder),
      key_(key),
      source_(CounterRandom(key)),
      frames_(size),
      movers_(size) {}

bool Population::Start(const std::stop_token& stop) {
  const auto silence = std::make_shared<AlignedVector<float>>(sampler_.normals());
  for (Frame& frame : frames_) frame.noise = silence;
  return Move(1, /*step=*/HUGE_VAL, {-1, 0}, stop);
}

bool Population::Move(int moves, double step, Rung level, const std::stop_token& stop) {
  moves_ = moves;
  step_ = step;
  level_ = level;
  kept_.fill(0);
  for (size_t i = 0; i < frames_.size(); ++i) {
    movers_[i].moves_done = 0;
    waiting_.push_back(i);
  }
  const bool finished = decoder_.Run(*this, stop);
  first_draw_ += frames_.size() * moves;
  return finished;
}

double Population::FreshTie(double delay, Rung level, SeededRandom& random) {
  return (delay == level.delay ? level.tie : 0) - std::log1p(-random.Unit());
}

std::optional<uint64_t> Population::Next(std::byte* input) {
  if (waiting_.empty()) return std::nullopt;
  const size_t i = waiting_.front();
  waiting_.pop_front();
  Mover& mover = movers_[i];
  const uint64_t draw = first_draw_ + i * moves_ + mover.moves_done;
  mover.random = TrialRandom(key_, draw);
  mover.step_index = mover.random.Below(kSteps.size());
  if (spare_.empty()) spare_.push_back(std::make_shared<AlignedVector<float>>(sampler_.normals()));
  mover.proposal = std::move(spare_.back());
  spare_.pop_back();
  const double step = std::min(1.0, step_ * kSteps[mover.step_index]);
  source_.Blend(draw, *frames_[i].noise, static_cast<float>(std::sqrt(1 - step * step)),
                static_cast<float>(step), *mover.proposal);
  sampler_.DrawFrom(*mover.proposal);
  sampler_.Emit(input);
  return i;
}

void Population::Finished(const Decoded& decoded) {
  ++counts_.frames;
  counts_.failed += decoded.failed ? 1 : 0;
  counts_.iterations += decoded.iterations;
  Frame& frame = frames_[decoded.frame];
  Mover& mover = movers_[decoded.frame];
  // The frame takes its tie-breaker along, so one that ties with the level moves freely among its
  // like. A fresh one after each move then lets a frame from above come down to them.
  const Rung rung{decoded.failed ? HUGE_VAL : decoded.delay, frame.rung.tie};
  if (rung > level_) {
    std::swap(frame.noise, mover.proposal);
    frame.rung = rung;
    ++kept_[mover.step_index];
  }
  frame.rung.tie = FreshTie(frame.rung.delay, level_, mover.random);
  if (mover.proposal.use_count() == 1) spare_.push_back(mover.proposal);
  mover.proposal.reset();
  if (++mover.moves_done < moves_) waiting_.push_back(decoded.frame);
}

}  // namespace subfloor
