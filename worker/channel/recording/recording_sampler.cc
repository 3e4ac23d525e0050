#include "worker/channel/recording/recording_sampler.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "worker/channel/recording/error_events.h"
#include "worker/channel/recording/sector.h"

namespace subfloor {
namespace {

constexpr int kSiteWidth = 2 * (kLongestRun + kEventReach) - 1;

struct TiltedEvents {
  std::vector<ErrorEvent::Strength> strengths;
  // The running sum of the ways to lie on a bit, times the chance of the written bits, times the
  // mean.
  std::vector<double> running;
};

class RecordingSampler final : public FrameSampler {
 public:
  RecordingSampler(RecordingChannel channel, int bits, NoiseKey key)
      : channel_(std::move(channel)),
        sector_(bits),
        places_(Interleaver(bits)),
        track_(channel_.medium, sector_.length, key) {}

  void Draw(uint64_t frame) override { track_.Draw(frame); }
  size_t normals() const override { return track_.normals(); }
  void DrawFrom(std::span<const float> normals) override { track_.DrawFrom(normals); }
  void FitNormals(std::span<float> normals, SeededRandom& /*random*/) override {
    track_.FitNormals(normals);
  }

  void Emit(std::byte* input) const override {
    auto* samples = reinterpret_cast<float*>(input);
    track_.Equalise(channel_.equaliser, samples);
    std::copy_n(track_.levels(), sector_.length, samples + sector_.length);
  }

  int site_bits() const override { return 1; }
  size_t features() const override { return size_t{2} * sector_.bits; }

  void DropOverlaps(std::vector<Feature>& features, size_t first) const override {
    const auto begin = features.begin() + static_cast<ptrdiff_t>(first);
    auto kept = begin;
    for (auto next = begin; next != features.end(); ++next) {
      const auto overlaps = [&](Feature other) {
        return std::abs(Start(other) - Start(*next)) < kSiteWidth;
      };
      if (std::none_of(begin, kept, overlaps)) *kept++ = *next;
    }
    features.erase(kept, features.end());
  }

  double Moment(unsigned pattern, double tilt) const override {
    return pattern == 0 ? 1 : Tilted(tilt).running.back();
  }

  float Tilt(Feature feature, double tilt, double uniform) override {
    const auto& [strengths, running] = Tilted(tilt);
    const double drawn = uniform * running.back();
    const auto index =
        std::upper_bound(running.begin(), running.end() - 1, drawn) - running.begin();
    const ErrorEvent& event = events()[index];
    // What is left of the random number says which bit of the run this one is.
    const double below = index > 0 ? running[index - 1] : 0;
    const auto offset = static_cast<int>((drawn - below) / (running[index] - below) * event.run);
    const int start = Start(feature) - std::min(offset, event.run - 1);
    std::ranges::copy(event.levels, track_.levels() + start);
    const auto distance = static_cast<float>(strengths[index].distance);
    const float* direction = event.direction.data();
    for (int plane = 0; plane < track_.planes(); ++plane) {
      float* noise = &track_.noise()[plane * sector_.length + start];
      for (int j = 0; j < event.width(); ++j) noise[j] += distance * *direction++;
    }
    return 0;
  }

  TiltFactors LogRatios(float* ratios, size_t stride) const override {
    std::array<const TiltedEvents*, kTilts.size()> tilted{};
    for (size_t t = 0; t < kTilts.size(); ++t) tilted[t] = &Tilted(kTilts[t]);
    std::vector<ByTilt> by_place(sector_.length);
    for (int first = Sector::kFirstBit + 1 - kLongestRun; first < Sector::kFirstBit + sector_.bits;
         ++first) {
      const float* level = track_.levels() + first;
      for (int run = 1; run <= kLongestRun && (run == 1 || level[run - 1] != level[run - 2]);
           ++run) {
        const int index = ErrorEventIndex(level - kEventReach, run);
        const double along = Along(events()[index], first - kEventReach);
        for (size_t t = 0; t < kTilts.size() && run <= LongestRun(kTilts[t]); ++t) {
          const auto [distance, mean] = tilted[t]->strengths[index];
          const double factor = mean * std::exp(distance * (along - distance / 2));
          for (int k = 0; k < run; ++k) by_place[first + k][t] += factor;
        }
      }
    }
    TiltFactors factors(sector_.bits);
    for (int bit = 0; bit < sector_.bits; ++bit, ratios += 2 * stride) {
      factors[bit] = by_place[Sector::kFirstBit + places_[bit]];
      double bound = -1e3;
      for (size_t t = 0; t < kTilts.size(); ++t)
        bound = std::max(bound, std::log(factors[bit][t]) / kTilts[t]);
      ratios[0] = 0;
      ratios[stride] = static_cast<float>(bound);
    }
    return factors;
  }

 private:
  int Start(Feature feature) const {
    return Sector::kFirstBit + places_[feature / 2] - kEventReach;
  }

  // A wrong codeword can end a frame in its first pass, where any run may mislead the detector, and
  // weak tilts serve it. A trap has to outlast the passes in which the neighbours are known.
  int LongestRun(double tilt) const {
    return tilt <= 0.5 || channel_.passes == 1 ? kLongestRun : 1;
  }

  double Along(const ErrorEvent& event, int start) const {
    const float* direction = event.direction.data();
    const float* noise = &track_.noise()[start];
    double along = 0;
    for (int plane = track_.planes(); plane > 0; --plane, noise += sector_.length) {
      float sum = 0;
      for (int j = 0; j < event.width(); ++j) sum += noise[j] * *direction++;
      along += sum;
    }
    return along;
  }

  // Plain simulation never needs them.
  const std::vector<ErrorEvent>& events() const {
    if (events_.empty()) events_ = FindErrorEvents(channel_);
    return events_;
  }

  const TiltedEvents& Tilted(double tilt) const {
    const auto [entry, is_new] = tilted_.try_emplace(tilt);
    double sum = 0;
    for (const ErrorEvent& event : events()) {
      if (!is_new || event.run > LongestRun(tilt)) break;
      sum += event.run * entry->second.strengths.emplace_back(event.At(tilt)).mean /
             (1 << event.width());
      entry->second.running.push_back(sum);
    }
    return entry->second;
  }

  RecordingChannel channel_;
  Sector sector_;
  std::vector<int> places_;
  mutable ReadBack track_;  // Reading it uses its scratch space.
  mutable std::vector<ErrorEvent> events_;
  mutable std::map<double, TiltedEvents> tilted_;
};

}  // namespace

std::unique_ptr<FrameSampler> MakeRecordingSampler(const RecordingChannel& channel, int bits,
                                                   NoiseKey key) {
  return std::make_unique<RecordingSampler>(channel, bits, key);
}

}  // namespace subfloor
