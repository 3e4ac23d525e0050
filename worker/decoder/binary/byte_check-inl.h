// A check of layered min-sum whose messages are bytes. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_BYTE_CHECK_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_BYTE_CHECK_INL_H_
#undef SUBFLOOR_WORKER_DECODER_BYTE_CHECK_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_BYTE_CHECK_INL_H_
#endif

#include "worker/decoder/binary/answer_size-inl.h"
#include "worker/decoder/binary/byte_totals-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// `value`, negated where `sign` is negative.
HWY_INLINE Steps TimesSign(Steps value, Steps sign) {
#if HWY_TARGET == HWY_AVX2
  return Steps{_mm256_sign_epi8(value.raw, (sign | SplatSteps(1)).raw)};
#else
  return Llrs<int8_t>::WithSign(value, sign);
#endif
}

// Edges of a check whose totals are held in one way.
template <class Totals>
struct EdgeRun {
  Totals form;
  typename Totals::Total* totals;
  const uint32_t* places;  // Of each edge's totals.
  const uint32_t* parts;   // Of the part of them that it changes, if they have several.
  size_t count;
};

// Updates a vector of checks. A decoder copies it to the stack for each iteration, so that the
// compiler knows that no store of a byte can change it.
struct ByteCheck {
  // What the messages to the checks come to. The sizes are unsigned.
  struct Heard {
    Steps least;
    Steps second;
    Steps signs;  // The exclusive or of them all.
  };

  // `messages` are those of the runs in turn, and old(one of them) is the message that the totals
  // hold.
  template <class Old, class... Runs>
  HWY_INLINE Heard Listen(const int8_t* messages, const Old& old, const Runs&... runs) const {
    const hn::RebindToUnsigned<StepTag> sizes;
    auto least = hn::BitCast(sizes, SplatSteps(largest));
    auto second = least;
    Steps signs = SplatSteps(0);
    int8_t* to = incoming;
    const auto hear = [&](const auto& run) HWY_ATTR {
      HWY_UNROLL(2)
      for (size_t i = 0; i < run.count; ++i) {
        const Steps x = run.form.Without(run.totals + run.places[i], old(L::Get(messages, i)));
        L::Put(x, to, i);
        const auto size = hn::BitCast(sizes, hn::Abs(x));
        signs ^= x;
        second = hn::Min(second, hn::Max(least, size));
        least = hn::Min(least, size);
      }
      messages += run.count * kStepLanes;
      to += run.count * kStepLanes;
    };
    (hear(runs), ...);
    return {hn::BitCast(StepTag(), least), hn::BitCast(StepTag(), second), signs};
  }

  // Follows Listen. Lanes outside `in_use` answer 0.
  template <class Old, class... Runs>
  HWY_INLINE void Answer(const Heard& heard, Steps in_use, int8_t* messages, const Old& old,
                         const Runs&... runs) const {
    const Steps least = heard.least;
    const Steps to_most = TimesSign(size_of(least), heard.signs) & in_use;
    const Steps to_least = TimesSign(size_of(heard.second), heard.signs) & in_use;
    const int8_t* from = incoming;
    const auto tell = [&](const auto& run) HWY_ATTR {
      const uint32_t* changed = run.form.kParts > 1 ? run.parts : run.places;
      HWY_UNROLL(2)
      for (size_t i = 0; i < run.count; ++i) {
        const Steps x = L::Get(from, i);
        const Steps answer = TimesSign(hn::IfThenElse(hn::Abs(x) == least, to_least, to_most), x);
        run.form.Replace(run.totals + changed[i], x, old(L::Get(messages, i)), answer);
        L::Put(answer, messages, i);
      }
      messages += run.count * kStepLanes;
      from += run.count * kStepLanes;
    };
    (tell(runs), ...);
  }

  using L = Llrs<int8_t>;

  AnswerSize<int8_t> size_of;
  int largest;       // A message to a check saturates here.
  int8_t* incoming;  // Room for the messages to one check.
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
