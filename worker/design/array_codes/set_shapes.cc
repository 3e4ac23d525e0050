#include "worker/design/array_codes/set_shapes.h"

#include <algorithm>
#include <bit>
#include <map>
#include <tuple>

#include "absl/strings/str_join.h"
#include "common/input_error.h"
#include "common/sets/family.h"
#include "common/text/words.h"
#include "worker/search/graph_labelling.h"

namespace subfloor {
namespace {

// Shapes multiply quickly with a and b. These rough limits refuse a range that would otherwise seem
// to hang.
constexpr int kMaxDrawings = 1'000'000;
constexpr int64_t kMaxSteps = 300'000'000;

// `checks` are bit masks of members.
SetShape Canonical(int gamma, int a, const std::vector<unsigned>& checks) {
  std::vector<Entry> entries;
  std::vector<int> members(a);
  int rows = static_cast<int>(checks.size());
  for (int v = 0; v < a; ++v) {
    members[v] = v;
    int degree = 0;
    for (int row = 0; row < std::ssize(checks); ++row) {
      if ((checks[row] >> v & 1) == 0) continue;
      entries.push_back({row, v, 1});
      ++degree;
    }
    for (; degree < gamma; ++degree) entries.push_back({rows++, v, 1});
  }
  static const Field kBinary;
  const Code code(kBinary, a, rows, std::move(entries));
  SetShape shape{.gamma = gamma, .a = a};
  std::vector<std::string> words;
  for (const auto& row :
       InMemberOrder(Subgraph(code, CanonicalOrder(Subgraph(code, members)))).rows) {
    shape.b += static_cast<int>(row.size() % 2);
    if (row.size() == 1) continue;
    shape.checks.emplace_back();
    words.emplace_back();
    for (const Subgraph::Touch& touch : row) {
      shape.checks.back().push_back(touch.member);
      words.back() += static_cast<char>('a' + touch.member);
    }
  }
  shape.name = absl::StrJoin(words, " ");
  return shape;
}

// Gives each variable in turn its checks with later variables, which are numbered as they appear.
class ShapeDrawer {
 public:
  ShapeDrawer(int gamma, int max_a, int max_b) : gamma_(gamma), max_a_(max_a), max_b_(max_b) {}

  std::vector<SetShape> Run() {
    Continue(0, 1, 1, 0);
    std::vector<SetShape> shapes;
    shapes.reserve(found_.size());
    for (auto& [key, shape] : found_) shapes.push_back(std::move(shape));
    return shapes;
  }

 private:
  struct Links {
    int degree = 0;
    int odd = 0;
    unsigned neighbours = 0;
  };

  Links LinksOf(int v) const {
    Links links;
    for (const unsigned check : checks_) {
      if ((check >> v & 1) == 0) continue;
      ++links.degree;
      links.odd += std::popcount(check) % 2;
      links.neighbours |= check;
    }
    return links;
  }

  // The next check of v has no member between v and `least`. `size` variables have appeared.
  void Continue(int v, int least, int size, int b) {
    if (b > max_b_) return;
    if (v == size) return Keep(size);
    const Links links = LinksOf(v);
    const int alone = gamma_ - links.degree;
    if (alone + links.odd <= Tolerated(SetFamily::kAbsorbing, gamma_)) {
      Continue(v + 1, v + 2, size, b + alone);
    }
    if (alone > 0) Grow(v, 1U << v, links.neighbours, least, size, b);
  }

  void Grow(int v, unsigned check, unsigned barred, int least, int size, int b) {
    if (++steps_ > kMaxSteps) TooMany();
    for (int w = least; w <= size && w < max_a_; ++w) {
      const Links links = LinksOf(w);
      if ((barred >> w & 1) != 0 || links.degree == gamma_) continue;
      const unsigned grown = check | 1U << w;
      const int seen = std::max(size, w + 1);
      checks_.push_back(grown);
      Continue(v, std::countr_zero(grown ^ 1U << v) + 1, seen, b + std::popcount(grown) % 2);
      checks_.pop_back();
      Grow(v, grown, barred | links.neighbours, w + 1, seen, b);
    }
  }

  void Keep(int size) {
    if (++drawings_ > kMaxDrawings) TooMany();
    SetShape shape = Canonical(gamma_, size, checks_);
    found_.try_emplace({shape.a, shape.b, shape.name}, shape);
  }

  [[noreturn]] void TooMany() const {
    Refuse("sets with a <= %d and b <= %d have too many shapes to list; lower max_a or max_b",
           max_a_, max_b_);
  }

  int gamma_;
  int max_a_;
  int max_b_;
  int drawings_ = 0;
  int64_t steps_ = 0;
  std::vector<unsigned> checks_;
  std::map<std::tuple<int, int, std::string>, SetShape> found_;
};

unsigned ParseCheck(std::string_view word) {
  unsigned check = 0;
  for (const char letter : word) {
    if (letter < 'a' || letter >= 'a' + kMaxShapeSize) {
      Refuse(
          "shape: %s is not a check; write its variables as letters from a to l, as in 'ab ac bc'",
          Quote(word));
    }
    check |= 1U << (letter - 'a');
  }
  if (word.size() < 2 || std::popcount(check) != std::ssize(word)) {
    Refuse("shape: the check %s needs two or more different letters", Quote(word));
  }
  return check;
}

}  // namespace

bool IsAbsorbing(const SetShape& shape) {
  std::vector<int> unsatisfied(shape.a, shape.gamma);
  for (const std::vector<int>& check : shape.checks) {
    for (const int v : check) unsatisfied[v] -= check.size() % 2 == 0 ? 1 : 0;
  }
  return std::ranges::max(unsatisfied) <= Tolerated(SetFamily::kAbsorbing, shape.gamma);
}

std::vector<SetShape> AbsorbingShapes(int gamma, int max_a, int max_b) {
  return ShapeDrawer(gamma, max_a, max_b).Run();
}

SetShape ParseShape(std::string_view text, int gamma) {
  const std::string lower = Lowercase(text);
  std::vector<unsigned> checks;
  unsigned all = 1;
  for (const std::string_view word : Split(lower, " ,/")) {
    if (word.empty()) continue;
    const unsigned check = ParseCheck(word);
    if (std::ranges::any_of(checks, [&](unsigned old) { return std::popcount(old & check) > 1; })) {
      Refuse("shape: %s closes a 4-cycle, which these codes never have", Quote(word));
    }
    checks.push_back(check);
    all |= check;
  }
  const int a = std::bit_width(all);
  unsigned reached = 1;
  for (int v = 0; v < a; ++v) {
    int degree = 0;
    for (const unsigned check : checks) {
      degree += static_cast<int>(check >> v & 1);
      if ((check & reached) != 0) reached |= check;
    }
    if (degree > gamma)
      Refuse("shape: %c has %d checks, but the column weight is %d", 'a' + v, degree, gamma);
  }
  if (checks.empty() || std::popcount(reached) != a) {
    Refuse("shape: %s is not one connected set with its letters from a on", Quote(text));
  }
  return Canonical(gamma, a, checks);
}

}  // namespace subfloor
