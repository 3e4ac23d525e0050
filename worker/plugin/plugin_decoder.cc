#include "worker/plugin/plugin_decoder.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <climits>
#include <cmath>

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
    int32_t taken = 0;
    process_.Receive(&taken, 1);
    if (taken != 1) process_.Fail("does not take this code: its create() returned NULL");
  }

  bool Run(FrameFeed& feed, const std::stop_token& stop) override {
    while (Gather(feed)) {
      SendBatch(max_iterations_);
      for (size_t i = 0; i < frames_.size(); ++i) {
        if (stop.stop_requested() || !Finish(i, feed, stop)) return false;
      }
    }
    return true;
  }

 private:
  struct Frame {
    uint64_t number;
    std::vector<Symbol> sent;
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
      for (int v = 0; v < format_.n; ++v) {
        const auto llr = static_cast<float>(format_.Llr(input_.data(), v));
        // An LLR of 0 never has a sign bit, which would give the codeword away.
        llrs_.push_back((frames_.back().sent[v] != 0 ? -llr : llr) + 0.0F);
      }
    }
    return !frames_.empty();
  }

  void SendBatch(int max_iterations) {
    const PluginBatch batch{static_cast<int32_t>(frames_.size()), max_iterations,
                            wants_beliefs_ ? 1 : 0};
    process_.Send(&batch, 1);
    process_.Send(llrs_.data(), llrs_.size());
  }

  // Nothing if it was stopped.
  std::optional<int> ReceiveFrame(const std::stop_token& stop) {
    int32_t iterations = 0;
    if (!process_.Receive(&iterations, 1, stop) || !process_.Receive(decisions_.data(), n_, stop) ||
        (wants_beliefs_ && !process_.Receive(beliefs_.data(), n_, stop)))
      return std::nullopt;
    if (iterations < 0 || iterations > max_iterations_)
      process_.Fail(absl::StrFormat("returned %d iterations, which is not in 0 to %d", iterations,
                                    max_iterations_));
    if (std::ranges::max(decisions_) > SUBFLOOR_UNDECIDED)
      process_.Fail("gave a decision that is not 0, 1 or SUBFLOOR_UNDECIDED, or left one out");
    return iterations;
  }

  WrongWord WrongIn(const Frame& frame) const {
    WrongWord word;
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
  bool Retrace(int iterations, std::vector<WrongWord>& words, const std::stop_token& stop) {
    for (int limit = 1; limit <= iterations; ++limit) {
      SendBatch(limit < iterations ? limit : max_iterations_);
      if (!ReceiveFrame(stop)) return false;
      words.push_back(WrongIn(frames_[0]));
      if (!reporting_.beliefs) continue;
      std::vector<double> llrs(beliefs_.begin(), beliefs_.end());
      for (size_t v = 0; v < n_ && !wants_beliefs_; ++v)
        llrs[v] = decisions_[v] == SUBFLOOR_UNDECIDED ? 0 : 1 - 2 * decisions_[v];
      reporting_.beliefs(llrs);
    }
    return true;
  }

  bool Finish(size_t index, FrameFeed& feed, const std::stop_token& stop) {
    const std::optional<int> iterations = ReceiveFrame(stop);
    if (!iterations) return false;
    const WrongWord last = WrongIn(frames_[index]);
    const bool failed = !last.empty();
    const bool decided = std::ranges::count(decisions_, SUBFLOOR_UNDECIDED) == 0;
    const double delay = reporting_.delay ? DelayIn(index, *iterations) : 0;
    std::vector<WrongWord> words;
    if ((reporting_.beliefs || reporting_.history == INT_MAX) && !Retrace(*iterations, words, stop))
      return false;
    // The last word is all that classifying goes by, so it counts as one that the decoder stays in.
    if (failed) words.insert(words.end(), words.empty() ? 2 : kTrapWindow, last);
    feed.Finished({frames_[index].number,
                   *iterations,
                   failed,
                   failed && decided && classifier_.Analyse(last).set_class.b == 0,
                   words,
                   {},
                   delay});
    return true;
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
