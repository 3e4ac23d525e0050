#include <numeric>

#include "common/recipes/recipes.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "tests/worker/recorder.h"

namespace subfloor {
namespace {

// The rules as the textbooks give them, one bit at a time.
class PlainHardDecoder {
 public:
  PlainHardDecoder(const Code& code, const DecoderSettings& settings,
                   const reference::Beliefs& llrs)
      : code_(code), settings_(settings) {
    for (const std::vector<double>& llr : llrs) received_.push_back(llr[0] <= 0 ? 1 : 0);
    word_ = received_;
    for (int edge = 0; edge < code.edges(); ++edge)
      to_check_.push_back(received_[code.variable(edge)]);
  }

  const std::vector<Symbol>& Iterate() {
    const Algorithm rule = settings_.algorithm;
    rule == Algorithm::kGallagerB || rule == Algorithm::kGallagerBMajority ? PassMessages()
                                                                           : Flip();
    return word_;
  }

 private:
  bool Overturns(int votes, int voters) const {
    if (!settings_.flip_threshold) return 2 * votes > voters;
    return votes > 0 && votes >= std::min(*settings_.flip_threshold, voters);
  }

  void PassMessages() {
    std::vector<int> from_check(code_.edges());
    for (int edge = 0; edge < code_.edges(); ++edge) {
      const int check = code_.check(edge);
      for (int other = code_.first_edge(check); other < code_.end_edge(check); ++other)
        from_check[edge] ^= other == edge ? 0 : to_check_[other];
    }
    for (int v = 0; v < code_.n(); ++v) {
      const auto against_without = [&](int left_out) {
        return static_cast<int>(std::ranges::count_if(code_.variable_edges(v), [&](int edge) {
          return edge != left_out && from_check[edge] != received_[v];
        }));
      };
      const int degree = code_.variable_degree(v);
      if (settings_.algorithm == Algorithm::kGallagerBMajority) {
        VoteAmongChecks(v, from_check);
        continue;
      }
      word_[v] = received_[v] ^ (2 * against_without(-1) > degree + 1 ? 1 : 0);
      for (const int edge : code_.variable_edges(v))
        to_check_[edge] = received_[v] ^ (Overturns(against_without(edge), degree - 1) ? 1 : 0);
    }
  }

  // By the zeros and the ones that come in, as AFF3CT states its rule.
  void VoteAmongChecks(int v, const std::vector<int>& from_check) {
    int lead_of_zeros = 0;
    for (const int edge : code_.variable_edges(v)) lead_of_zeros += 1 - 2 * from_check[edge];
    const auto winner = [&](int lead) { return lead == 0 ? received_[v] : (lead < 0 ? 1 : 0); };
    word_[v] = winner(lead_of_zeros);
    for (const int edge : code_.variable_edges(v))
      to_check_[edge] = winner(lead_of_zeros - received_[v] + from_check[edge]);
  }

  void Flip() {
    const bool gradient = settings_.algorithm == Algorithm::kGradientBitFlip;
    std::vector<int> energy(code_.n());
    for (int v = 0; v < code_.n(); ++v) {
      for (const int check : code_.variable_checks(v))
        energy[v] += reference::Satisfies(code_, word_, {check, check + 1}) ? 0 : 1;
      energy[v] += gradient && word_[v] != received_[v] ? 1 : 0;
    }
    const int highest = std::max(1, std::ranges::max(energy));
    for (int v = 0; v < code_.n(); ++v) {
      if (gradient ? energy[v] == highest : Overturns(energy[v], code_.variable_degree(v)))
        word_[v] ^= 1;
    }
  }

  const Code& code_;
  const DecoderSettings& settings_;
  std::vector<Symbol> received_;
  std::vector<Symbol> word_;
  std::vector<int> to_check_;
};

void ExpectAsPlain(const Code& code, const DecoderSettings& settings) {
  constexpr int kFrames = 150;
  CheckDecoder(settings, code);
  const Recorder recorded(code, settings, 0.55, kFrames);
  int long_runs = 0;
  for (int frame = 0; frame < kFrames; ++frame) {
    PlainHardDecoder plain(code, settings, recorded.inputs[frame]);
    std::vector<WrongWord> trace;
    for (bool done = false; !done && std::ssize(trace) < settings.iterations;) {
      const std::vector<Symbol>& word = plain.Iterate();
      trace.push_back(reference::NonZero(word));
      done = reference::IsCodeword(code, word);
    }
    ASSERT_TRUE(trace == recorded.traces[frame]) << "frame " << frame;
    long_runs += trace.size() > 1 ? 1 : 0;
  }
  EXPECT_GT(long_runs, 10);
}

TEST(HardDecoders, EqualTheirPlainRulesBitForBit) {
  for (const Code& code : {BuildRecipe("array:p=7,gamma=4"), BuildRecipe("qc:gamma=3,kappa=6,z=11"),
                           reference::RandomCode(2, 60, 36, 0, 7, 2)}) {
    for (const Algorithm algorithm : {Algorithm::kGallagerB, Algorithm::kGallagerBMajority,
                                      Algorithm::kBitFlip, Algorithm::kGradientBitFlip}) {
      ExpectAsPlain(code, {.algorithm = algorithm, .iterations = 6});
      if (!DecoderKindOf(algorithm).flip_threshold) continue;
      for (const int threshold : {2, 4})
        ExpectAsPlain(code, {.algorithm = algorithm, .iterations = 6, .flip_threshold = threshold});
    }
  }
}

}  // namespace
}  // namespace subfloor
