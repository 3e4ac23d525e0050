#pragma once

#include <array>
#include <map>
#include <vector>

#include "common/sets/classify.h"
#include "worker/channel/frame_sampler.h"

namespace subfloor {

// How much of the FER a class was found to cause, and the union (Bhattacharyya) bound of its words.
struct ClassContribution {
  double fer = 0;
  double union_bound = 0;
};

// Predicts what one real word adds to the FER: a factor for its class, times the Bhattacharyya
// parameter of each of its values. So a word whose values need two wrong bits, or an unlikely
// misread, counts for less. Classes that were measured poorly or not at all take their factor from
// a fit over a and b.
class FerModel {
 public:
  // Some class has a positive contribution.
  FerModel(const Field& field, const FrameSampler& sampler,
           const std::map<SetClass, ClassContribution>& measured);

  // The predicted FER of a word of this class, before the factors of its values. The unit is the
  // sum of the measured contributions.
  double Price(const SetClass& set_class) const;

  double unit() const { return total_fer_; }

  // Indexed by the logarithm of a value, which may be up to 3 (q - 1).
  const std::vector<float>& value_factors() const { return value_factors_; }

 private:
  double Fitted(const SetClass& set_class) const;

  std::vector<float> value_factors_;  // Relative to their mean.
  double mean_value_factor_ = 0;
  double total_fer_ = 0;
  std::array<double, 3> fit_{};  // log factor = fit[0] + fit[1] a + fit[2] b
  std::map<SetClass, double> log_factors_;
};

}  // namespace subfloor
