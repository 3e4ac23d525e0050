#pragma once

#include <algorithm>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// Where the variables of a code are first sent.
class SentOrder {
 public:
  explicit SentOrder(const Code& code) : places_(code.n(), -1) {
    const std::vector<int> sent = code.SentVariables();
    for (int place = 0; place < std::ssize(sent); ++place) {
      const int v = sent[place];
      if (places_[v] >= 0) continue;
      if (place == 0 || v == 0 || places_[v - 1] != place - 1) runs_.push_back({v, place, 0});
      ++runs_.back().length;
      places_[v] = place;
    }
  }

  // -1 for a punctured variable.
  int PlaceOf(int variable) const { return places_[variable]; }

  // Both copy `width` values for each variable that is sent.
  template <typename T>
  void Spread(const T* sent, size_t width, T* all) const {
    for (const Run& run : runs_)
      std::copy_n(sent + run.place * width, run.length * width, all + run.variable * width);
  }
  template <typename T>
  void Gather(const T* all, size_t width, T* sent) const {
    for (const Run& run : runs_)
      std::copy_n(all + run.variable * width, run.length * width, sent + run.place * width);
  }

 private:
  struct Run {
    int variable;
    int place;
    int length;
  };

  std::vector<int> places_;
  std::vector<Run> runs_;
};

}  // namespace subfloor
