#include "worker/estimate/listed_features.h"

#include <utility>

#include "common/estimate/sampling.h"
#include "worker/channel/tilt.h"

namespace subfloor {

void ListedFeatures::Add(const Code& code, const Experiment& experiment, const WordList& words) {
  const Field& field = code.field();
  const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, experiment);
  for (const auto& [set_class, symbols] : words) {
    std::shared_ptr<FeatureWords>& listed = classes_[set_class];
    if (!listed) listed = std::make_shared<FeatureWords>();
    listed->features.reserve(listed->features.size() + symbols.size() * (field.q() - 1));
    WrongWord multiple(set_class.a);
    for (size_t at = 0; at < symbols.size(); at += set_class.a) {
      for (int factor = 1; factor < field.q(); ++factor) {
        for (int i = 0; i < set_class.a; ++i)
          multiple[i] = {symbols[at + i].variable, field.Multiply(symbols[at + i].value, factor)};
        AppendFeatures(multiple, field.bits(), *sampler, listed->features);
        listed->starts.push_back(listed->features.size());
      }
    }
  }
}

void ListedFeatures::JoinBySize() {
  for (auto& [set_class, words] : std::exchange(classes_, {})) {
    std::shared_ptr<FeatureWords>& joined = classes_[SizeOf(set_class)];
    if (!joined) joined = std::make_shared<FeatureWords>();
    const size_t before = joined->features.size();
    joined->features.reserve(before + words->features.size());
    joined->features.insert(joined->features.end(), words->features.begin(), words->features.end());
    for (const uint32_t end : std::span(words->starts).subspan(1))
      joined->starts.push_back(before + end);
    words.reset();
  }
}

std::string NameOfSites(const Code& code, const Experiment& experiment) {
  const auto* qam = std::get_if<QamChannel>(&experiment.channel);
  return std::to_string(experiment.channel.index()) + "/" +
         std::to_string(qam != nullptr ? qam->bits : 0) + "/" +
         std::to_string(MakeSampler(code, experiment)->site_bits());
}

}  // namespace subfloor
