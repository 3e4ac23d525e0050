#include "worker/channel/discrete_sampler.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <optional>
#include <type_traits>

#include "worker/channel/outcome_quantiles.h"
#include "worker/channel/random/outcome_source.h"

namespace subfloor {
namespace {

template <typename T>
T InputValue(double log_ratio, const InputFormat& format) {
  if constexpr (std::is_integral_v<T>) {
    return static_cast<T>(format.fixed.Quantise(-log_ratio));
  } else {
    const double limited = std::clamp<double>(log_ratio, -kMaxInputLlr, kMaxInputLlr);
    if (format.type == InputFormat::Type::kLlr) return static_cast<float>(-limited);
    const auto ratio = static_cast<float>(std::exp(limited));
    return format.planes > 1 ? std::min(ratio, kMaxSymbolRatio) : ratio;
  }
}

// Outcome is the type that numbers the outcomes, and T that of the decoder's input.
template <typename Outcome, typename T>
class DiscreteSampler final : public FrameSampler {
 public:
  DiscreteSampler(Outcomes outcomes, const InputFormat& format, NoiseKey key)
      : outcomes_(std::move(outcomes)),
        format_(format),
        slots_(std::max<size_t>(16, std::bit_ceil(outcomes_.probability.size()))),
        source_(CounterRandom(key), outcomes_.probability),
        cells_(RoundUp((format.n * format.symbol_bits + outcomes_.bits - 1) / outcomes_.bits,
                       OutcomeSource::kGroup)),
        tables_(static_cast<size_t>(outcomes_.bits) * outcomes_.bits) {
    for (int offset = 0; offset < outcomes_.bits; ++offset) {
      for (int width = 1; offset + width <= outcomes_.bits; ++width) {
        std::vector<T>& table = tables_[offset * outcomes_.bits + width - 1];
        table.resize(slots_ * ((1 << width) - 1));
        for (int x = 1; x < 1 << width; ++x) {
          for (int o = 0; o < outcomes_.size(); ++o) {
            table[(x - 1) * slots_ + o] =
                InputValue<T>(outcomes_.LogRatio(o, offset, width, x), format);
          }
        }
      }
    }
    for (int o = 1; o < outcomes_.size(); ++o)
      counts_up_ = counts_up_ && tables_[0][o] == tables_[0][o - 1] + 1;
  }

  void Draw(uint64_t frame) override { source_.Draw(frame, std::span(cells_)); }

  size_t normals() const override {
    return cells_.size() * OutcomeQuantiles::NormalsInCell(outcomes_);
  }

  void DrawFrom(std::span<const float> normals) override {
    if (!quantiles_) quantiles_.emplace(outcomes_);
    quantiles_->Pick(normals, std::span(cells_));
  }

  void FitNormals(std::span<float> normals, SeededRandom& random) override {
    if (!quantiles_) quantiles_.emplace(outcomes_);
    const size_t in_cell = OutcomeQuantiles::NormalsInCell(outcomes_);
    for (size_t i = 0; i < cells_.size(); ++i)
      quantiles_->Fit(cells_[i], normals.subspan(i * in_cell, in_cell), random);
  }

  void Emit(std::byte* input) const override {
    T* values = reinterpret_cast<T*>(input);
    if (outcomes_.bits % format_.symbol_bits == 0) {
      EmitWholeSymbols(values);
    } else if constexpr (std::is_floating_point_v<T>) {
      for (int v = 0; v < format_.n; ++v) EmitSplitSymbol(v, values);
    }
  }

  int site_bits() const override { return outcomes_.bits; }
  size_t features() const override { return cells_.size() << site_bits(); }

  double Moment(unsigned pattern, double tilt) const override {
    return outcomes_.RunningTilted(pattern, tilt).back();
  }

  float Tilt(Feature feature, double tilt, double uniform) override {
    const unsigned pattern = feature & ((1U << site_bits()) - 1);
    std::vector<double>& running = tilted_[{pattern, tilt}];
    if (running.empty()) running = outcomes_.RunningTilted(pattern, tilt);
    cells_[feature >> site_bits()] =
        std::upper_bound(running.begin(), running.end() - 1, uniform * running.back()) -
        running.begin();
    return outcomes_.true_log_ratio[cells_[feature >> site_bits()]][pattern];
  }

  TiltFactors LogRatios(float* ratios, size_t stride) const override {
    for (const Outcome cell : cells_) {
      for (const float ratio : outcomes_.true_log_ratio[cell]) {
        *ratios = ratio;
        ratios += stride;
      }
    }
    return {};
  }

 private:
  // By outcome: the input for the wrong value x of a run of a cell's bits.
  const T* Table(int offset, int width, int x) const {
    return &tables_[offset * outcomes_.bits + width - 1][(x - 1) * slots_];
  }

  void EmitWholeSymbols(T* values) const {
    const int width = format_.symbol_bits;
    const int a_cell = outcomes_.bits / width;
    if constexpr (sizeof(T) == 1 && sizeof(Outcome) == 1) {
      const auto* table = reinterpret_cast<const uint8_t*>(Table(0, 1, 1));
      auto* bytes = reinterpret_cast<uint8_t*>(values);
      if (a_cell == 1 && counts_up_) return OutcomeSource::CountFrom(*table, cells_, bytes);
      if (a_cell == 1) return source_.LookUp(table, cells_, bytes);
    }
    for (int x = 1; x <= format_.planes; ++x, values += format_.stride) {
      for (int part = 0; part < a_cell; ++part) {
        const T* table = Table(part * width, width, x);
        const Outcome* cell = cells_.data();
        for (int v = part, n = format_.n; v < n; v += a_cell) values[v] = table[*cell++];
      }
    }
  }

  // The ratios of a symbol that lies in several cells are products over those cells.
  void EmitSplitSymbol(int v, float* values) const {
    const auto ratio = [&](int x) -> float& { return values[(x - 1) * format_.stride + v]; };
    for (int done = 0; done < format_.symbol_bits;) {
      const int bit = v * format_.symbol_bits + done;
      const int offset = bit % outcomes_.bits;
      const int width = std::min(outcomes_.bits - offset, format_.symbol_bits - done);
      for (int part = 1; part < 1 << width; ++part) {
        const float factor = Table(offset, width, part)[cells_[bit / outcomes_.bits]];
        ratio(part << done) = factor;
        for (int low = 1; low < 1 << done; ++low) {
          ratio(part << done | low) = std::min(factor * ratio(low), kMaxSymbolRatio);
        }
      }
      done += width;
    }
  }

  Outcomes outcomes_;
  InputFormat format_;
  size_t slots_;
  OutcomeSource source_;
  AlignedVector<Outcome> cells_;
  std::vector<std::vector<T>> tables_;
  bool counts_up_ = true;  // The first table does.
  std::map<std::pair<unsigned, double>, std::vector<double>> tilted_;
  std::optional<OutcomeQuantiles> quantiles_;  // Plain simulation never needs them.
};

template <typename Outcome>
std::unique_ptr<FrameSampler> MakeFor(Outcomes outcomes, const InputFormat& format, NoiseKey key) {
  switch (format.type) {
    case InputFormat::Type::kSteps8:
      return std::make_unique<DiscreteSampler<Outcome, int8_t>>(std::move(outcomes), format, key);
    case InputFormat::Type::kSteps16:
      return std::make_unique<DiscreteSampler<Outcome, int16_t>>(std::move(outcomes), format, key);
    default:
      return std::make_unique<DiscreteSampler<Outcome, float>>(std::move(outcomes), format, key);
  }
}

}  // namespace

std::unique_ptr<FrameSampler> MakeDiscreteSampler(Outcomes outcomes, const InputFormat& format,
                                                  NoiseKey key) {
  if (outcomes.size() <= 256) return MakeFor<uint8_t>(std::move(outcomes), format, key);
  return MakeFor<uint16_t>(std::move(outcomes), format, key);
}

}  // namespace subfloor
