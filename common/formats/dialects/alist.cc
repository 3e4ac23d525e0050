#include "common/formats/dialects/alist.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <algorithm>
#include <climits>
#include <numeric>

#include "common/code/rank.h"
#include "common/formats/dialects/annotations.h"
#include "common/formats/dialects/labels.h"

namespace subfloor {
namespace {

// The columns or the rows of the matrix.
struct Side {
  const char* name = "";
  int count = 0;
  int largest_weight = 0;
  std::vector<int> weights;

  int64_t edges() const { return std::accumulate(weights.begin(), weights.end(), int64_t{0}); }
};

struct Listed {
  Entry entry;
  uint32_t place;  // Among the table's numbers.
};

bool SamePlace(const Entry& a, const Entry& b) {
  return a.check == b.check && a.variable == b.variable;
}

// An alist's lists may be broken over lines anywhere, so it is read as one run of numbers.
class AlistReader {
 public:
  explicit AlistReader(const NumberTable& table) : table_(table), numbers_(table.numbers()) {}

  RawMatrix Read(AlistOrder order) {
    if (table_.width(0) > 3)
      table_.Fail(0, "an alist starts with 'n m' or 'n m q', but there is more");
    first_.count = Take("the number of columns", 1, kMaxVariables);
    second_.count = Take("the number of checks", 1, kMaxChecks);
    q_ = table_.width(0) == 3 ? Take("the field size", 2, 256) : 2;
    const bool transposed = order == AlistOrder::kRowsFirst ||
                            (order == AlistOrder::kByShape && first_.count < second_.count);
    first_.name = transposed ? "check" : "column";
    second_.name = transposed ? "column" : "check";
    ReadWeights();

    RawMatrix raw{.dialect = transposed ? "transposed alist (rows first)" : "alist",
                  .n = transposed ? second_.count : first_.count,
                  .checks = transposed ? first_.count : second_.count,
                  .q = q_};
    const std::vector<Listed> first_half = ReadLists(first_, second_, !transposed);
    if (std::ssize(first_half) < first_.edges()) {
      table_.Fail(row(), "the file is damaged: it is cut short in the list of %s %d of %d",
                  first_.name, lists_read_ + 1, first_.count);
    }
    const std::vector<Listed> second_half = ReadLists(second_, first_, transposed);
    if (next_ < numbers_.size())
      table_.Fail(table_.RowOf(next_), "the lists are complete, but the file goes on with %d",
                  numbers_[next_]);
    raw.entries = CompareHalves(first_half, second_half);
    if (second_half.size() < first_half.size()) {
      CheckSecondWeights(raw.entries, transposed);
      raw.notes.push_back(
          absl::StrFormat("warning: the file is damaged: it is cut short, and lacks the last %d of "
                          "its %d %s lists; the %s lists are complete and were used",
                          second_.count - lists_read_, second_.count, second_.name, first_.name));
    }
    return raw;
  }

 private:
  int row() const { return table_.RowOf(next_ > 0 ? next_ - 1 : 0); }

  int Take(const char* what, int low = INT_MIN, int high = INT_MAX) {
    if (next_ == numbers_.size())
      table_.Fail(row(), "the file is damaged or cut short: it ends where %s should be", what);
    const int value = numbers_[next_++];
    return value >= low && value <= high ? value : table_.InRange(row(), what, value, low, high);
  }

  void ReadWeights() {
    for (Side* side : {&first_, &second_})
      side->largest_weight = Take("the largest weight", 0, kMaxChecks);
    for (Side* side : {&first_, &second_}) {
      for (int i = 1; i <= side->count; ++i) {
        const int weight = side->weights.emplace_back(Take("a weight"));
        if (weight >= 0 && weight <= side->largest_weight) continue;
        table_.Fail(row(), "%s %d has weight %d, but the header says the largest is %d", side->name,
                    i, weight, side->largest_weight);
      }
    }
    if (first_.edges() != second_.edges()) {
      table_.Fail(row(), "the %s weights add up to %d, but the %s weights to %d", first_.name,
                  first_.edges(), second_.name, second_.edges());
    }
    if (first_.edges() > kMaxEdges)
      table_.Fail(row(), "the code has %d edges; the limit is %d", first_.edges(), kMaxEdges);
  }

  // Padding is a 0 in place of an index, with or without a label 0 after it.
  void SkipPadding() {
    while (next_ < numbers_.size() && numbers_[next_] == 0) ++next_;
  }

  // As much of one half as there is, sorted by entry.
  std::vector<Listed> ReadLists(const Side& own, const Side& other, bool own_is_columns) {
    std::vector<Listed> listed;
    const auto read_list = [&](int i) {
      for (int k = 0; k < own.weights[i]; ++k) {
        SkipPadding();
        if (next_ == numbers_.size()) return false;
        const auto place = static_cast<uint32_t>(next_);
        const int index = Take("an index");
        if (index < 1 || index > other.count) {
          table_.Fail(row(), "%s %d lists %s %d, but the header says there are %d %ss", own.name,
                      i + 1, other.name, index, other.count, other.name);
        }
        const auto label = static_cast<Symbol>(q_ > 2 ? Take("a label", 0, q_ - 1) : 1);
        listed.push_back(
            {own_is_columns ? Entry{index - 1, i, label} : Entry{i, index - 1, label}, place});
      }
      return true;
    };
    for (lists_read_ = 0; lists_read_ < own.count && read_list(lists_read_);) ++lists_read_;
    SkipPadding();
    std::ranges::sort(listed, {}, &Listed::entry);
    return listed;
  }

  [[noreturn]] void Blame(const Listed& listed, const char* fault) const {
    table_.Fail(table_.RowOf(listed.place), "the entry of check %d and column %d %s",
                listed.entry.check + 1, listed.entry.variable + 1, fault);
  }

  // The entries of `first`, once all of `second` is found among them.
  std::vector<Entry> CompareHalves(const std::vector<Listed>& first,
                                   const std::vector<Listed>& second) const {
    constexpr const char* kOneSided = "is listed here, but not in the other half of the file";
    std::vector<Entry> entries;
    entries.reserve(first.size());
    auto other = second.begin();
    for (const Listed& listed : first) {
      if (!entries.empty() && SamePlace(listed.entry, entries.back()))
        Blame(listed, "is listed twice");
      entries.push_back(listed.entry);
      if (other != second.end() && SamePlace(other->entry, listed.entry)) {
        if (other++->entry.label != listed.entry.label)
          Blame(listed, "has a different label in the other half of the file");
      } else if (other != second.end() && other->entry < listed.entry) {
        Blame(*other, kOneSided);
      } else if (first.size() == second.size()) {
        Blame(listed, kOneSided);
      }
    }
    if (other != second.end()) Blame(*other, kOneSided);
    return entries;
  }

  void CheckSecondWeights(const std::vector<Entry>& entries, bool transposed) const {
    std::vector<int> weights(second_.count);
    for (const Entry& entry : entries) ++weights[transposed ? entry.variable : entry.check];
    if (weights != second_.weights)
      table_.Fail(
          row(),
          "the file is damaged: it is cut short, and its %s lists do not give its %s weights",
          first_.name, second_.name);
  }

  const NumberTable& table_;
  std::span<const int> numbers_;
  size_t next_ = 0;
  Side first_;
  Side second_;
  int q_ = 2;
  int lists_read_ = 0;
};

// Read as written, a transposed matrix has as many information symbols as redundant rows. Even
// that of 802.3an has under a fifth.
void CheckIsTransposed(const std::string& name, const RawMatrix& raw) {
  // What labels mean is not known yet, and non-binary checks are seldom redundant.
  if (raw.q != 2) return;
  const int k = raw.checks - Rank(Code(Field(2), raw.n, raw.checks, raw.entries));
  if (5 * k < raw.checks) return;
  Refuse(
      "%s: this could be a code with n = %d, k = %d and %d checks, or have its rows first; add "
      "--format alist for the first, or --format alist-transposed for the second",
      name, raw.checks, k, raw.n);
}

void AppendList(const Code& code, const std::vector<int>& edges, bool of_column,
                std::string& text) {
  const int width = of_column ? code.max_variable_degree() : code.max_check_degree();
  for (const int& edge : edges) {
    absl::StrAppend(&text, &edge != edges.data() ? " " : "",
                    (of_column ? code.check(edge) : code.variable(edge)) + 1);
    if (code.q() > 2) absl::StrAppend(&text, " ", int{code.label(edge)});
  }
  // A generator's lists are nearly all padding.
  const size_t start = text.size();
  text.resize(start + (width - edges.size()) * (code.q() > 2 ? 4 : 2), ' ');
  for (size_t at = start + 1; at < text.size(); at += 2) text[at] = '0';
  if (edges.empty()) text.erase(start, 1);
  text += '\n';
}

}  // namespace

bool LooksLikeAlist(const NumberTable& table) {
  const int header = table.width(0);
  const std::span<const int> all = table.numbers();
  if (header < 2 || header > 3 || all[0] < 1 || all[1] < 1 ||
      std::ssize(all) < int64_t{all[0]} + all[1] + header + 2)
    return false;
  const std::span<const int> first = all.subspan(header + 2, all[0]);
  const std::span<const int> second = all.subspan(header + 2 + all[0], all[1]);
  const auto total = [](std::span<const int> weights) {
    return std::accumulate(weights.begin(), weights.end(), int64_t{0});
  };
  return table.width(1) == 2 && total(first) == total(second) &&
         std::ranges::max(first) <= all[header] && std::ranges::max(second) <= all[header + 1];
}

RawMatrix ParseAlist(const NumberTable& table, AlistOrder order) {
  RawMatrix raw = AlistReader(table).Read(order);
  if (order == AlistOrder::kByShape && table[0][0] < table[0][1])
    CheckIsTransposed(table.name(), raw);
  return raw;
}

std::string FormatAlist(const Code& code) {
  std::vector<int> column_weights(code.n());
  std::vector<int> row_weights(code.checks());
  for (int v = 0; v < code.n(); ++v) column_weights[v] = code.variable_degree(v);
  for (int c = 0; c < code.checks(); ++c) row_weights[c] = code.check_degree(c);
  std::string text = absl::StrCat(code.n(), " ", code.checks());
  if (code.q() > 2) absl::StrAppend(&text, " ", code.q());
  absl::StrAppend(&text, "\n", code.max_variable_degree(), " ", code.max_check_degree(), "\n",
                  absl::StrJoin(column_weights, " "), "\n", absl::StrJoin(row_weights, " "), "\n");
  for (int v = 0; v < code.n(); ++v) {
    const std::span<const int> edges = code.variable_edges(v);
    AppendList(code, {edges.begin(), edges.end()}, true, text);
  }
  for (int c = 0; c < code.checks(); ++c) {
    std::vector<int> edges(code.check_degree(c));
    std::iota(edges.begin(), edges.end(), code.first_edge(c));
    AppendList(code, edges, false, text);
  }
  return std::move(text) + FormatAnnotations({.format = code.n() <= code.checks() ? "alist" : "",
                                              .polynomial = PolynomialToState(code),
                                              .punctured = code.punctured(),
                                              .repeated = code.repeated(),
                                              .starts = code.starts()},
                                             '#');
}

}  // namespace subfloor
