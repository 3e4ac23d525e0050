#include "worker/plugin/plugin_decoder.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <climits>
#include <cmath>
#include <cstring>

#include "library/include/subfloor/plugin.h"
#include "worker/plugin/codeword_keys.h"
#include "worker/plugin/plugin_process.h"
#include "worker/plugin/protocol.h"
#include "worker/simd/aligned.h"

namespace subfloor {
namespace {

class PluginDecoder final : public FrameDecoder {
 public:
  PluginDecoder(const Code& code, const DecoderSettings& settings, const Reporting& reporting)
      : format_(code, settings),
        n_(code.n()),
        max_iterations_(settings.iterations),
        reporting_(reporting),
        process_(settings.plugin),
        wants_beliefs_((process_.flags() & SUBFLOOR_PLUGIN_BELIEFS) != 0 &&
                       (reporting.delay || reporting.beliefs)),
        classifier_(code),
        input_(format_.bytes() + kCodewordKeyBytes),
        decisions_(n_),
        beliefs_(n_) {
    if ((process_.flags() & SUBFLOOR_PLUGIN_SYMMETRIC) == 0) encoder_.emplace(code);
    std::vector<int32_t> matrix = {code.n(), code.checks(), code.edges()};
    for (int check = 0; check <= code.checks(); ++check) matrix.push_back(code.first_edge(check));
    for (int edge = 0; edge < code.edges(); ++edge) matrix.push_back(code.variable(edge));
    process_.Send(matrix.data(), matrix.size());
    process_.AwaitReady();
  }

  bool Run(FrameFeed& feed, const std::stop_token& stop) override {
    while (Gather(feed)) {
      SendFrames(llrs_, max_iterations_);
      Answer hardest;
      for (size_t i = 0; i < frames_.size(); ++i) {
        if (stop.stop_requested()) return false;
        const int iterations = ReceiveFrame();
        if (iterations > hardest.iterations) hardest = {i, iterations, decisions_, beliefs_};
        Finish(i, iterations, feed);
      }
      // Often at first, and then for a hundredth of the time.
      constexpr uint64_t kCheckEvery = 256;
      if (++batches_ % kCheckEvery == 0 || batches_ == 1 || batches_ == 16) CheckRepeats(hardest);
    }
    return true;
  }

 private:
  struct Frame {
    uint64_t number;
    std::vector<Symbol> sent;
  };

  struct Answer {
    size_t index = 0;  // In the batch.
    int iterations = -1;
    std::vector<uint8_t> decisions;
    std::vector<float> beliefs;
  };

  // Returns whether there was a frame.
  bool Gather(FrameFeed& feed) {
    // Enough that the two processes seldom wait for one another.
    constexpr size_t kMostLlrs = 1 << 15;
    frames_.clear();
    llrs_.clear();
    while (llrs_.size() < kMostLlrs) {
      const std::optional<uint64_t> number = feed.Next(input_.data());
      if (!number) break;
      frames_.push_back({*number, encoder_
                                      ? CodewordOf(*encoder_, CodewordKeyOf(format_, input_.data()))
                                      : std::vector<Symbol>(n_)});
      const size_t first = llrs_.size();
      llrs_.resize(first + n_);
      const std::span<float> llrs = std::span(llrs_).subspan(first);
      format_.CopyLlrs(input_.data(), llrs);
      const Symbol* sent = frames_.back().sent.data();
      // An LLR of 0 never has a sign bit, which would give the codeword away.
      for (size_t v = 0; v < llrs.size(); ++v)
        llrs[v] = llrs[v] * static_cast<float>(1 - 2 * sent[v]) + 0.0F;
    }
    return !frames_.empty();
  }

  void SendFrames(std::span<const float> llrs, int max_iterations) {
    const PluginBatch batch{static_cast<int32_t>(llrs.size() / n_), max_iterations,
                            wants_beliefs_ ? 1 : 0};
    process_.Send(&batch, 1);
    process_.Send(llrs.data(), llrs.size());
  }

  // Chance, or state that is left from other frames, shows best in a frame that took long.
  void CheckRepeats(const Answer& first) {
    SendFrames(std::span(llrs_).subspan(first.index * n_, n_), max_iterations_);
    if (ReceiveFrame() == first.iterations && decisions_ == first.decisions &&
        std::memcmp(beliefs_.data(), first.beliefs.data(), n_ * sizeof(float)) == 0)
      return;
    process_.Fail(
        "is not deterministic: it gave two answers to one frame. Reset all of its state for each "
        "frame, and seed any random numbers from the LLRs");
  }

  // Returns its iterations.
  int ReceiveFrame() {
    int32_t iterations = 0;
    process_.Receive(&iterations, 1);
    process_.Receive(decisions_.data(), n_);
    if (wants_beliefs_) process_.Receive(beliefs_.data(), n_);
    if (iterations < 0 || iterations > max_iterations_)
      process_.Fail(absl::StrFormat("returned %d iterations, which is not in 0 to %d", iterations,
                                    max_iterations_));
    uint8_t largest = 0;
    for (const uint8_t decision : decisions_) largest = std::max(largest, decision);
    if (largest > SUBFLOOR_UNDECIDED)
      process_.Fail("gave a decision that is not 0, 1 or SUBFLOOR_UNDECIDED, or left one out");
    return iterations;
  }

  WrongWord WrongIn(const Frame& frame) const {
    WrongWord word;
    if (decisions_ == frame.sent) return word;
    for (int v = 0; v < format_.n; ++v) {
      if (decisions_[v] != frame.sent[v]) word.push_back({v, 1});
    }
    return word;
  }

  // Frames of the same iterations are told apart by their least belief, or else by how much the
  // channel had wrong.
  double DelayIn(size_t index, int iterations) const {
    double least = HUGE_VAL;
    double misled = 0;
    for (size_t v = 0; v < n_; ++v) {
      const double sign = frames_[index].sent[v] != 0 ? -1 : 1;
      least = std::fmin(least, sign * beliefs_[v]);
      misled += std::max(0.0, -sign * llrs_[index * n_ + v]);
    }
    return iterations + (wants_beliefs_ ? 1 / (2 + std::max(0.0, least)) : misled / (1 + misled));
  }

  // A plug-in shows only where it ends. So to follow a lone frame, it is run up to each iteration.
  void Retrace(int iterations, std::vector<WrongWord>& words) {
    for (int limit = 1; limit <= iterations; ++limit) {
      SendFrames(llrs_, limit < iterations ? limit : max_iterations_);
      ReceiveFrame();
      words.push_back(WrongIn(frames_[0]));
      if (!reporting_.beliefs) continue;
      std::vector<double> llrs(beliefs_.begin(), beliefs_.end());
      for (size_t v = 0; v < n_ && !wants_beliefs_; ++v)
        llrs[v] = decisions_[v] == SUBFLOOR_UNDECIDED ? 0 : 1 - 2 * decisions_[v];
      reporting_.beliefs(llrs);
    }
  }

  void Finish(size_t index, int iterations, FrameFeed& feed) {
    const WrongWord last = WrongIn(frames_[index]);
    const bool failed = !last.empty();
    const bool decided = !failed || std::ranges::count(decisions_, SUBFLOOR_UNDECIDED) == 0;
    const double delay = reporting_.delay ? DelayIn(index, iterations) : 0;
    std::vector<WrongWord> words;
    if (reporting_.beliefs || reporting_.history == INT_MAX) Retrace(iterations, words);
    // The last word is all that classifying goes by, so it counts as one that the decoder stays in.
    if (failed) words.insert(words.end(), words.empty() ? 2 : kTrapWindow, last);
    feed.Finished({frames_[index].number,
                   iterations,
                   failed,
                   failed && decided && classifier_.Analyse(last).set_class.b == 0,
                   words,
                   {},
                   delay});
  }

  InputFormat format_;
  size_t n_;
  int max_iterations_;
  Reporting reporting_;
  PluginProcess process_;
  bool wants_beliefs_;
  std::optional<Encoder> encoder_;  // Unless it is symmetric.
  Classifier classifier_;
  AlignedVector<std::byte> input_;
  std::vector<Frame> frames_;
  std::vector<float> llrs_;
  std::vector<uint8_t> decisions_;
  std::vector<float> beliefs_;
  uint64_t batches_ = 0;
};

}  // namespace

std::unique_ptr<FrameDecoder> MakePluginDecoder(const Code& code, const DecoderSettings& settings,
                                                const Reporting& reporting) {
  return std::make_unique<PluginDecoder>(code, settings, reporting);
}

std::vector<Symbol> WordSentToPlugin(const Code& code, const DecoderSettings& settings,
                                     const std::byte* input) {
  if ((PluginProcess(settings.plugin).flags() & SUBFLOOR_PLUGIN_SYMMETRIC) != 0)
    return std::vector<Symbol>(code.n());
  return CodewordOf(Encoder(code), CodewordKeyOf(InputFormat(code, settings), input));
}

}  // namespace subfloor
