#pragma once

#include <map>
#include <memory>
#include <string>

#include "worker/estimate/word_list.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// Words, each as the features of a sampler that it makes wrong.
struct FeatureWords {
  std::vector<Feature> features;
  std::vector<uint32_t> starts = {0};  // Of each word in `features`, and the end.

  size_t size() const { return starts.size() - 1; }
  std::span<const Feature> operator[](size_t i) const {
    return std::span(features).subspan(starts[i], starts[i + 1] - starts[i]);
  }
};

// The words of a list with all their multiples, by class. Copies share them.
class ListedFeatures {
 public:
  // A list can come in pieces, so that it is never held in both forms.
  void Add(const Code& code, const Experiment& experiment, const WordList& words);
  // Makes one class of all those of a size.
  void JoinBySize();

  const std::map<SetClass, std::shared_ptr<FeatureWords>>& classes() const { return classes_; }

 private:
  std::map<SetClass, std::shared_ptr<FeatureWords>> classes_;
};

// Two experiments on a code that have the same name here give a word the same features.
std::string NameOfSites(const Code& code, const Experiment& experiment);

}  // namespace subfloor
