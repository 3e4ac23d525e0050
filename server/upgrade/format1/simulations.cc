#include "server/upgrade/format1/simulations.h"

#include <algorithm>
#include <numeric>

#include "common/input_error.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/nested.h"
#include "common/wire/messages/stable_bytes.h"
#include "common/wire/tally.h"
#include "server/jobs/spec_checks.h"

namespace subfloor::format1 {
namespace {

struct Setting {
  v1::ChannelSpec channel;
  v1::DecoderSpec decoder;
};

template <typename Spec>
void AddSettings(v1::JobSpec& job, std::vector<Setting>& settings) {
  for (const Spec* spec : FindAll<Spec>(job))
    settings.push_back({spec->channel(), spec->decoder()});
}

std::vector<Setting> SettingsOf(const JobWork& work, v1::JobSpec& job) {
  std::vector<Setting> given;
  AddSettings<v1::SimulateSpec>(job, given);
  AddSettings<v1::EstimateSpec>(job, given);
  AddSettings<v1::OptimizeSpec>(job, given);
  if (!job.has_compare()) return given;
  // A comparison is stored without the defaults, which depend on each code.
  std::vector<Setting> settings;
  std::set<std::pair<std::string, std::string>> seen;
  for (const auto& [hash, code] : work.codes()) {
    for (Setting setting : given) {
      try {
        NormaliseDecoding(setting.channel, setting.decoder, code);
      } catch (const InputError&) {
        continue;  // The setting is that of another candidate.
      }
      if (seen.emplace(StableBytes(setting.channel), StableBytes(setting.decoder)).second)
        settings.push_back(std::move(setting));
    }
  }
  return settings;
}

// The sweep of the spec, and then the places that the job picked itself.
std::vector<v1::ChannelSpec> SweepsOf(const v1::ChannelSpec& channel, v1::Job& job) {
  const Sweep& sweep = ChannelKindOf(channel).axis.sweep;
  std::set<double> picked;
  for (const v1::Point* point : FindAll<v1::Point>(job)) {
    if (const std::optional<double> value = SweepValue(*point, sweep)) picked.insert(*value);
  }
  v1::ChannelSpec curve = channel;
  for (const Sweep& any : Sweeps()) SetSweep(any, {}, curve);
  SetSweep(sweep, {picked.begin(), picked.end()}, curve);
  return {channel, curve};
}

std::vector<v1::ChannelPoint> ChannelPointsOf(const JobWork& work, v1::Job& job,
                                              const v1::ChannelSpec& channel,
                                              const std::string& code_hash) {
  std::vector<v1::ChannelPoint> points;
  for (const auto& [hash, result] : work.results()) {
    if (result.has_channel()) points.push_back(result.channel());
  }
  v1::TaskSpec task;
  task.mutable_rank()->set_code(code_hash);
  const v1::TaskResult* rank = work.Find(task);
  const Code& code = work.codes().at(code_hash);
  const Preparation& rule = ChannelKindOf(channel).preparation;
  for (const v1::ChannelSpec& sweep : SweepsOf(channel, job)) {
    const std::vector<double> values = SweepValues(sweep);
    for (int i = 0; i < std::ssize(values); ++i) {
      v1::ChannelPoint point;
      point.set_kind(channel.kind());
      if (const auto* formula = std::get_if<preparation::Formula>(&rule)) {
        formula->describe(values[i], point);
      } else if (const auto* by_rate = std::get_if<preparation::FromRate>(&rule);
                 by_rate != nullptr && rank != nullptr) {
        by_rate->describe(sweep, i, code, code.n() - rank->rank().rank(), point);
      } else {
        break;
      }
      points.push_back(std::move(point));
    }
  }
  for (v1::ChannelPoint& point : points) {
    if (channel.has_llr_scale()) point.set_llr_scale(channel.llr_scale());
    *point.mutable_llr_table() = channel.llr_table();
  }
  return points;
}

// Without those of the probes for the waterfall, whose failures were never listed.
std::vector<uint32_t> StreamsOf(const v1::JobSpec& job) {
  if (job.has_simulate()) return {0};
  if (job.has_estimate()) return {0, 2};
  // Three for each of 100 rounds.
  std::vector<uint32_t> streams(kFirstGraphStream + 300);
  std::iota(streams.begin(), streams.end(), 0);
  return streams;
}

// Rounds on the graph come first. The old code of a changed graph is measured on streams 100 above
// those of the new one, and before it. Within a round, the plain check has the last stream.
std::tuple<int, int, int> TurnOf(uint32_t stream) {
  const auto number = static_cast<int>(stream);
  if (stream >= kFirstGraphStream) return {0, (number - kFirstGraphStream) / 3, -number};
  return {stream >= 100 && stream < 500 ? 1 : 2, number, 0};
}

}  // namespace

std::vector<v1::Experiment> FindSimulations(const JobWork& work, v1::Job& job) {
  std::vector<v1::Experiment> found;
  std::set<std::string> tried;
  const std::vector<uint32_t> streams = StreamsOf(job.spec());
  for (const auto& [channel, decoder] : SettingsOf(work, *job.mutable_spec())) {
    for (const auto& [hash, code] : work.codes()) {
      for (const v1::ChannelPoint& point : ChannelPointsOf(work, job, channel, hash)) {
        v1::Experiment experiment;
        experiment.set_code(hash);
        *experiment.mutable_channel() = point;
        *experiment.mutable_decoder() = decoder;
        experiment.set_seed(job.spec().seed());
        experiment.set_kernel_version(kKernelVersion);
        if (!tried.insert(KeyOf(experiment)).second) continue;
        for (const uint32_t stream : streams) {
          experiment.set_stream(stream);
          if (work.HasSimulated(experiment)) found.push_back(experiment);
        }
      }
    }
  }
  std::ranges::stable_sort(found, {}, [](const v1::Experiment& of) { return TurnOf(of.stream()); });
  return found;
}

bool Simulated::Gave(const v1::Point& point) const {
  return frames == point.frames() && frame_errors == point.frame_errors() &&
         bit_errors == point.bit_errors() &&
         static_cast<double>(iterations) / static_cast<double>(frames) == point.mean_iterations();
}

Simulated ReadSimulation(const Store& store, const v1::Experiment& experiment, uint64_t end) {
  // A point kept this many examples in all, of one class, and of those that did not converge.
  constexpr int kInAll = 5000;
  constexpr int kOfClass = 500;
  constexpr int kNotConverged = 20;
  const std::string key = KeyOf(experiment);
  // A limit on frames cuts a block short, so one that starts at a frame may be stored twice.
  std::map<uint64_t, uint64_t> longest;
  for (const FrameRange range : store.BlocksOf(key)) {
    if (range.end <= end) longest[range.first] = range.end;
  }
  Simulated simulated;
  *simulated.examples.mutable_experiment() = experiment;
  std::map<SetClass, int> taken;
  while (longest.contains(simulated.frames)) {
    const v1::Block block = *store.GetBlock(key, {simulated.frames, longest[simulated.frames]});
    simulated.frames += block.frames();
    simulated.frame_errors += block.frame_errors();
    simulated.bit_errors += block.bit_errors();
    simulated.iterations += block.iterations();
    for (const v1::FailedFrame& example : block.examples()) {
      const bool diffuse = example.set_class().kind() == v1::ProfileRow::NOT_CONVERGED;
      if (simulated.examples.failures_size() < kInAll &&
          taken[ClassOf(example.set_class())]++ < (diffuse ? kNotConverged : kOfClass))
        *simulated.examples.add_failures() = example;
    }
  }
  return simulated;
}

}  // namespace subfloor::format1
