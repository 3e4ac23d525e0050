#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "common/seeded_random.h"
#include "worker/channel/outcomes.h"

namespace subfloor {

// Turns standard normal values into the outcomes of cells, so that near values give like outcomes.
// A cell of one bit takes one value, and its outcomes are in order of their LLR. A larger cell
// takes one for the pattern written and one for the bin that it is read as.
class OutcomeQuantiles {
 public:
  explicit OutcomeQuantiles(const Outcomes& outcomes);

  static size_t NormalsInCell(const Outcomes& outcomes) { return outcomes.bits == 1 ? 1 : 2; }

  template <typename Outcome>
  void Pick(std::span<const float> normals, std::span<Outcome> cells) const {
    const float* value = normals.data();
    if (by_pattern_.empty()) {
      const Scale::Reader outcome_of = first_.reader();
      for (Outcome& cell : cells) cell = outcome_of(*value++);
      return;
    }
    const Scale::Reader pattern_of = first_.reader();
    for (Outcome& cell : cells) {
      cell = by_pattern_[pattern_of(value[0])].reader()(value[1]);
      value += 2;
    }
  }

  // Leaves the values of one cell if they give this outcome, and otherwise draws some that do.
  void Fit(int outcome, std::span<float> normals, SeededRandom& random) const;

 private:
  // The real line, cut into intervals that a normal value falls in with given probabilities.
  class Scale {
   public:
    // Most steps of a table this fine hold no cut, so one comparison nearly always settles a value.
    static constexpr float kReach = 8;
    static constexpr float kStepsInUnit = 128;

    // Plain pointers, which stay in registers while bytes are stored.
    struct Reader {
      const uint16_t* at_step;
      const float* ends;
      const uint16_t* names;

      int operator()(float value) const {
        const float within = std::min(std::max(value, -kReach), kReach);
        int interval = at_step[static_cast<int>((within + kReach) * kStepsInUnit)];
        while (value >= ends[interval]) ++interval;
        return names[interval];
      }
    };

    // The intervals take these names from the left, each with probability[name] over their sum.
    Scale(std::vector<uint16_t> names, std::span<const double> probability);

    Reader reader() const { return {at_step_.data(), ends_.data(), names_.data()}; }

    // `value` if it lies in the interval of that name, and otherwise a fresh one that does.
    float Fit(int name, float value, SeededRandom& random) const;

   private:
    std::vector<uint16_t> names_;
    std::vector<float> ends_;
    std::vector<uint16_t> at_step_;  // An interval that no value of the step lies before.
  };

  static std::vector<uint16_t> FirstNames(const Outcomes& outcomes);
  Scale FirstScale(const Outcomes& outcomes) const;

  std::vector<uint16_t> first_names_;  // By outcome: its interval's name on the first scale.
  Scale first_;
  std::vector<Scale> by_pattern_;
};

}  // namespace subfloor
