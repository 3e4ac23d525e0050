// Constellations, pages and retries, against really encoded words that a plain receiver decodes.
#include <absl/strings/str_format.h>
#include <complex>
#include <random>

#include "common/channel/device.h"
#include "common/channel/pages.h"
#include "common/code/encoder.h"
#include "common/recipes/recipes.h"
#include "tests/reference/decoders.h"
#include "tests/worker/rates.h"
#include "worker/channel/random/gaussian.h"
#include "worker/channel/tilt.h"

namespace subfloor {
namespace {

using Iq = std::complex<double>;

// As TS 38.211 writes them out.
Iq PointOf(unsigned label, int bits) {
  const auto s = [&](int bit) { return 1 - 2.0 * (label >> bit & 1); };
  if (bits == 1) return s(0);
  if (bits == 2) return Iq(s(0), s(1)) / std::sqrt(2);
  if (bits == 4) return Iq(s(0) * (2 - s(2)), s(1) * (2 - s(3))) / std::sqrt(10);
  if (bits == 6)
    return Iq(s(0) * (4 - s(2) * (2 - s(4))), s(1) * (4 - s(3) * (2 - s(5)))) / std::sqrt(42);
  return Iq(s(0) * (8 - s(2) * (4 - s(4) * (2 - s(6)))),
            s(1) * (8 - s(3) * (4 - s(5) * (2 - s(7))))) /
         std::sqrt(170);
}

std::vector<double> LogLikelihoods(const QamChannel& channel, Iq received, Iq gain) {
  std::vector<double> logs(1 << channel.bits);
  for (unsigned label = 0; label < logs.size(); ++label)
    logs[label] = -std::norm(received - gain * PointOf(label, channel.bits)) /
                  (2 * channel.sigma * channel.sigma);
  return logs;
}

double LlrOfBit(const std::vector<double>& logs, int bit, bool max_log) {
  std::array<double, 2> most = {-HUGE_VAL, -HUGE_VAL};
  for (size_t x = 0; x < logs.size(); ++x)
    most[x >> bit & 1] = std::max(most[x >> bit & 1], logs[x]);
  std::array<double, 2> sums{};
  for (size_t x = 0; x < logs.size(); ++x)
    sums[x >> bit & 1] += std::exp(logs[x] - most[x >> bit & 1]);
  return most[0] - most[1] + (max_log ? 0 : std::log(sums[0] / sums[1]));
}

std::vector<Symbol> RandomCodeword(const Encoder& encoder, int q, std::mt19937_64& random) {
  std::vector<Symbol> message(encoder.information().size());
  for (Symbol& symbol : message) symbol = random() % q;
  return encoder.Encode(message);
}

reference::Beliefs SendOverRadio(const Code& code, const QamChannel& channel,
                                 const std::vector<Symbol>& word, std::mt19937_64& random) {
  std::normal_distribution<> normal;
  const auto receive = [&](unsigned label) {
    const Iq gain = channel.fading ? Iq{normal(random), normal(random)} / std::sqrt(2) : 1;
    const Iq noise = Iq{normal(random), normal(random)} * channel.sigma;
    return LogLikelihoods(channel, gain * PointOf(label, channel.bits) + noise, gain);
  };
  const int width = code.field().bits();
  reference::Beliefs beliefs(code.n(), std::vector<double>(code.q()));
  if (width == channel.bits) {
    for (int v = 0; v < code.n(); ++v) beliefs[v] = receive(word[v]);
    return beliefs;
  }
  const int length = code.n() * width;
  const int symbols = (length + channel.bits - 1) / channel.bits;
  for (int symbol = 0; symbol < symbols; ++symbol) {
    unsigned label = 0;
    for (int bit = 0, at = symbol; bit < channel.bits; ++bit, at += symbols)
      label |= (at < length ? word[at / width] >> at % width & 1 : random() & 1) << bit;
    const std::vector<double> logs = receive(label);
    for (int bit = 0, at = symbol; at < length; ++bit, at += symbols) {
      const double llr = LlrOfBit(logs, bit, channel.max_log);
      for (int x = 0; x < code.q(); ++x) beliefs[at / width][x] -= (x >> at % width & 1) * llr;
    }
  }
  return beliefs;
}

TEST(Qam, FailsAsOftenAsEncodedWordsOnComplexSymbols) {
  constexpr int kFrames = 2500;
  const DecoderSettings settings{.iterations = 6};
  std::mt19937_64 random(1);
  for (const auto& [recipe, channel] : std::vector<std::pair<const char*, QamChannel>>{
           {"array:p=7,gamma=3", {.sigma = 0.5, .bits = 1, .fading = true}},
           {"array:p=7,gamma=3", {.sigma = 0.23, .bits = 4}},
           {"array:p=7,gamma=3", {.sigma = 0.1, .bits = 6, .fading = true, .max_log = true}},
           {"array:p=5,gamma=3,q=4", {.sigma = 0.115, .bits = 8}},
           {"scb:p=5,rows=0/1,columns=0-3,q=16", {.sigma = 0.22, .bits = 4, .fading = true}}}) {
    const Code code = BuildRecipe(recipe);
    const Encoder encoder(code);
    int errors = 0;
    for (int frame = 0; frame < kFrames; ++frame) {
      const std::vector<Symbol> word = RandomCodeword(encoder, code.q(), random);
      reference::Decoder decoder(code, settings, SendOverRadio(code, channel, word, random));
      decoder.Decode();
      errors += decoder.Decisions() != word ? 1 : 0;
    }
    EXPECT_GT(errors, 100) << recipe << " " << channel.bits;
    EXPECT_TRUE(SameRate(RunFrames(code, channel, settings, 40'000), errors, kFrames))
        << recipe << " " << channel.bits;
  }
}

// A sampler's log ratios are those of every point against the one sent, so they fix each LLR.
TEST(Qam, GivesTheLlrsOfItsOwnLikelihoodsAlikeOnEveryTarget) {
  const Code code = BuildRecipe("array:p=11,gamma=3");
  for (int setting = 0; setting < 40; ++setting) {
    const QamChannel channel{.sigma = setting % 2 == 0 ? 0.3 : 0.03,
                             .llr_scale = 0.25,
                             .bits = std::max(1, setting % 5 * 2),
                             .fading = true,
                             .max_log = setting / 10 % 2 == 1};
    DecoderSettings settings{.algorithm = Algorithm::kMinSum};
    if (setting >= 20) settings.fixed = FixedFormat{4, 2};
    const Experiment experiment{channel, settings, {1, 2}};
    const InputFormat format(code, settings);
    const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, experiment);
    sampler->Draw(setting);
    const FrameInput input = InputOf(code, experiment, *sampler);
    std::vector<float> ratios(sampler->features());
    sampler->LogRatios(ratios.data(), 1);
    for (int v = 0; v < code.n(); ++v) {
      const auto first = ratios.begin() + (sampler->SeatOf(v) / channel.bits << channel.bits);
      const double llr = 0.25 * LlrOfBit({first, first + (1 << channel.bits)},
                                         sampler->SeatOf(v) % channel.bits, channel.max_log);
      // Past a true LLR of 70, the exact demapper goes by the nearest points.
      const double slack = (settings.fixed ? 0.126 : 2e-3) + (std::abs(llr) > 17 ? 0.05 : 0);
      const double most = settings.fixed ? 7.75 : 80;
      ASSERT_NEAR(format.Llr(input.data(), v), std::clamp(llr, -most, most), slack) << setting;
    }
    OnEveryTarget([&] {
      sampler->Draw(setting);
      EXPECT_EQ(InputOf(code, experiment, *sampler), input) << setting;
    });
  }
}

CellChannel ReadsOfTlc(int page, double scale, std::initializer_list<int> reads) {
  const FlashCell whole = DeviceCell(TlcPreset(), scale);
  const FlashCell cell = page < 0 ? whole : PageOf(whole, page);
  std::vector<std::vector<double>> stages;
  for (const int count : reads)
    stages.push_back(page < 0 ? BestThresholds(cell, count) : PageThresholds(cell, count));
  return ReadInStages(cell, page >= 0, stages);
}

std::vector<Channel> LinkChannels() {
  std::vector<Channel> channels = {ReadsOfTlc(2, 2, {1}), ReadsOfTlc(1, 2, {1, 3, 4}),
                                   ReadsOfTlc(-1, 2, {7, 14})};
  for (const int bits : {1, 2, 4, 6, 8}) {
    for (const bool fading : {false, true})
      channels.emplace_back(
          QamChannel{.sigma = std::pow(0.7, bits), .bits = bits, .fading = fading});
  }
  return channels;
}

// A frame that is tilted towards a word must, with its weight, stand for the channel's own frames.
// Here the word has many bits that share a site without being neighbours.
TEST(Tilts, WeighBackToTheChannel) {
  constexpr int kFrames = 20'000;
  constexpr double kTilt = 0.35;
  for (const char* recipe :
       {"array:p=5,gamma=3", "array:p=5,gamma=3,q=16", "nr:k=12,n=24,rv=0/0/2"}) {
    const Code code = BuildRecipe(recipe);
    WrongWord word;
    for (const int v : {4, 5, 8, 11, 18})
      word.push_back({v, static_cast<Symbol>(code.q() == 2 ? 1 : v % 15 + 1)});
    if (code.q() > 2 || !code.starts().empty()) word = {word[0], word[2]};
    for (int number = 0; const Channel& channel : LinkChannels()) {
      SCOPED_TRACE(absl::StrFormat("%s, channel %d", recipe, number++));
      const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, {channel, {}, {3, 4}});
      std::vector<Feature> features;
      AppendFeatures(word, code.field().bits(), *sampler, features);
      // Under the tilt t, the mean of e^((1 - 2 t) s) is M(1 - t) / M(t). Random data makes that 1.
      SeededRandom random(5);
      std::vector<float> ratios(sampler->features());
      double sum = 0;
      double squares = 0;
      for (int frame = 0; frame < kFrames; ++frame) {
        sampler->Draw(frame);
        double told = 0;
        for (const Feature feature : features) told += sampler->Tilt(feature, kTilt, random.Unit());
        const double value = std::exp((1 - 2 * kTilt) * told);
        sum += value;
        squares += value * value;
        if (frame >= 50) continue;
        sampler->LogRatios(ratios.data(), 1);
        for (const Feature feature : features) told -= ratios[feature];
        ASSERT_NEAR(told, 0, 1e-3);
      }
      EXPECT_NEAR(sum / kFrames, 1, 5 * std::sqrt(squares) / kFrames);
      double plain = 0;
      squares = 0;
      for (int frame = 0; frame < kFrames / 4; ++frame) {
        sampler->Draw(frame);
        sampler->LogRatios(ratios.data(), 1);
        const double value = std::exp(kTilt * ratios[features[0]]);
        plain += value;
        squares += value * value;
      }
      EXPECT_NEAR(plain,
                  kFrames * sampler->Moment(features[0] % (1U << sampler->site_bits()), kTilt) / 4,
                  5 * std::sqrt(squares));
    }
  }
}

TEST(Tilts, AFrameComesBackFromItsNormals) {
  const Code code = BuildRecipe("array:p=7,gamma=3");
  for (const Channel& channel : LinkChannels()) {
    const Experiment experiment{channel, {.algorithm = Algorithm::kMinSum}, {3, 4}};
    const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, experiment);
    SeededRandom random(6);
    AlignedVector<float> normals(sampler->normals());
    GaussianSource(CounterRandom({7, 8})).Draw(0, normals);
    sampler->Draw(0);
    sampler->Tilt(1, 0.8, 0.3);
    const FrameInput input = InputOf(code, experiment, *sampler);
    sampler->FitNormals(normals, random);
    sampler->Draw(1);
    sampler->DrawFrom(normals);
    EXPECT_EQ(InputOf(code, experiment, *sampler), input);
  }
}

// The LLR of each number of reads that give a 1, found by adding up the levels between thresholds.
class PageReader {
 public:
  PageReader(const FlashDevice& device, double scale, std::vector<double> thresholds, int reads)
      : thresholds_(std::move(thresholds)), reads_(reads), chances_(reads + 1) {
    for (int level = 0; level < 8; ++level) {
      const double mean = device.levels[level].mean[0];
      const double sigma = scale * device.levels[level].sigma[0];
      for (double z = -7; z < 7; z += 1e-3)
        chances_[Ones(mean + sigma * z)][BitOf(level)] += std::exp(-z * z / 2);
    }
  }

  // That of the last page.
  static int BitOf(int level) { return "10011001"[level] - '0'; }

  double LlrAt(double voltage) const {
    const auto [of_0, of_1] = chances_[Ones(voltage)];
    return std::log(of_0 / of_1);
  }

 private:
  // A read takes one voltage at each threshold, and these move towards the same bit together.
  int Ones(double voltage) const {
    int ones = 0;
    for (int read = 0; read < reads_; ++read) {
      int below = 0;
      for (int i = 0; i < 4; ++i)
        below +=
            thresholds_[i * reads_ + (i % 2 == 0 ? read : reads_ - 1 - read)] < voltage ? 1 : 0;
      ones += 1 - below % 2;
    }
    return ones;
  }

  std::vector<double> thresholds_;
  int reads_;
  std::vector<std::array<double, 2>> chances_;
};

TEST(Retries, GoAsAControllerThatReadsVoltagesAgain) {
  constexpr int kFrames = 12'000;
  constexpr double kScale = 2;
  const Code code = BuildRecipe("array:p=7,gamma=3");
  const FlashDevice device = TlcPreset();
  const FlashCell page = PageOf(DeviceCell(device, kScale), 2);
  const std::vector<DecoderSettings> decoders = {
      {.iterations = 2}, {.iterations = 2}, {.schedule = Schedule::kLayered, .iterations = 8}};
  std::vector<PageReader> readers;
  for (const int reads : {1, 3, 7})
    readers.emplace_back(device, kScale, PageThresholds(page, reads), reads);

  const Encoder encoder(code);
  std::mt19937_64 random(2);
  std::array<int, 3> reached{};
  int errors = 0;
  double iterations = 0;
  for (int frame = 0; frame < kFrames; ++frame) {
    const std::vector<Symbol> word = RandomCodeword(encoder, 2, random);
    std::vector<double> voltages;
    for (const Symbol bit : word) {
      int level = 0;
      do level = static_cast<int>(random() % 8);
      while (PageReader::BitOf(level) != bit);
      voltages.push_back(std::normal_distribution<>(
          device.levels[level].mean[0], kScale * device.levels[level].sigma[0])(random));
    }
    std::vector<Symbol> decided;
    for (size_t read = 0; read < 3 && (read == 0 || !reference::IsCodeword(code, decided));
         ++read) {
      ++reached[read];
      reference::Beliefs beliefs;
      for (const double voltage : voltages) beliefs.push_back({0, -readers[read].LlrAt(voltage)});
      reference::Decoder decoder(code, decoders[read], beliefs);
      iterations += decoder.Decode();
      decided = decoder.Decisions();
    }
    errors += decided != word ? 1 : 0;
  }

  CellChannel channel = ReadsOfTlc(2, kScale, {1, 3, 7});
  channel.retries[1].decoder = decoders[2];
  const Tally ours = RunFrames(code, channel, decoders[0], 200'000);
  EXPECT_GT(errors, 200);
  EXPECT_TRUE(SameRate(ours, errors, kFrames));
  for (const int retry : {0, 1})
    EXPECT_TRUE(SameRate({.frames = ours.frames, .frame_errors = ours.retried[retry]},
                         reached[retry + 1], kFrames))
        << retry;
  EXPECT_NEAR(static_cast<double>(ours.iterations) / 200'000 / (iterations / kFrames), 1, 0.04);
}

}  // namespace
}  // namespace subfloor
