#include "worker/design/array_codes/row_labellings.h"

#include <algorithm>

#include "common/input_error.h"

namespace subfloor {
namespace {

// Every selection of rows solves a CCM for each labelling, so a search with more would barely move.
constexpr size_t kMaxLabellings = 200'000;

class Labeller {
 public:
  explicit Labeller(const SetShape& shape)
      : shape_(shape), shared_(shape.a, std::vector<int>(shape.a, -1)), taken_(shape.a) {
    for (int check = 0; check < std::ssize(shape.checks); ++check) {
      for (const int v : shape.checks[check]) {
        for (const int w : shape.checks[check]) shared_[v][w] = v == w ? -1 : check;
      }
    }
  }

  std::vector<RowLabelling> Run() {
    std::vector<int> variables;
    FindAutomorphisms(variables, std::vector<int>(shape_.checks.size(), -1));
    Label();
    return std::move(found_);
  }

 private:
  struct Automorphism {
    std::vector<int> variables;
    std::vector<int> checks;
  };

  void FindAutomorphisms(std::vector<int>& variables, const std::vector<int>& checks) {
    const int v = static_cast<int>(variables.size());
    if (v == shape_.a) return automorphisms_.push_back({variables, checks});
    for (int image = 0; image < shape_.a; ++image) {
      std::vector<int> mapped = checks;
      bool fits = std::ranges::count(variables, image) == 0;
      for (int u = 0; fits && u < v; ++u) {
        const int from = shared_[u][v];
        const int to = shared_[variables[u]][image];
        if (from >= 0 && mapped[from] < 0 && std::ranges::count(mapped, to) == 0) mapped[from] = to;
        fits = from < 0 ? to < 0 : to >= 0 && mapped[from] == to;
      }
      if (!fits) continue;
      variables.push_back(image);
      FindAutomorphisms(variables, mapped);
      variables.pop_back();
    }
  }

  void Label() {
    if (groups_.size() == shape_.checks.size()) return KeepIfLeast();
    const std::vector<int>& members = shape_.checks[groups_.size()];
    unsigned barred = 0;
    for (const int v : members) barred |= taken_[v];
    for (int group = 0; group < shape_.gamma; ++group) {
      if ((barred >> group & 1) != 0) continue;
      for (const int v : members) taken_[v] ^= 1U << group;
      groups_.push_back(group);
      Label();
      groups_.pop_back();
      for (const int v : members) taken_[v] ^= 1U << group;
    }
  }

  void KeepIfLeast() {
    RowLabelling labelling{groups_, {}};
    for (const auto& [variables, checks] : automorphisms_) {
      size_t i = 0;
      while (i < checks.size() && groups_[checks[i]] == groups_[i]) ++i;
      if (i == checks.size()) {
        labelling.symmetries.push_back(variables);
      } else if (groups_[checks[i]] < groups_[i]) {
        return;
      }
    }
    if (found_.size() == kMaxLabellings) {
      Refuse("the (%d, %d) shape '%s' has over %d row labellings; take smaller sets", shape_.a,
             shape_.b, shape_.name, kMaxLabellings);
    }
    found_.push_back(std::move(labelling));
  }

  const SetShape& shape_;
  std::vector<std::vector<int>> shared_;  // The check of each two variables, or -1.
  std::vector<unsigned> taken_;           // The groups that each variable's checks have so far.
  std::vector<Automorphism> automorphisms_;
  std::vector<int> groups_;
  std::vector<RowLabelling> found_;
};

}  // namespace

std::vector<RowLabelling> RowLabellings(const SetShape& shape) { return Labeller(shape).Run(); }

}  // namespace subfloor
