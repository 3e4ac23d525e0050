#include "common/report/kinds/sets.h"

#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/report/text/table.h"
#include "common/text/numbers.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

using Rows = google::protobuf::RepeatedPtrField<v1::SetRow>;

// The shapes of each (a, b) are added up; --json has them one by one.
std::string FormatCounts(const std::string& title, const Rows& rows) {
  struct Total {
    uint64_t count = 0;
    uint64_t elementary = 0;
    std::set<std::string> shapes;
    const v1::SetRow* commonest = nullptr;
  };
  std::map<std::pair<int, int>, Total> totals;
  for (const v1::SetRow& row : rows) {
    Total& total = totals[{row.a(), row.b()}];
    total.count += row.count();
    if (row.d3() == 0 && row.b() == row.d1()) total.elementary += row.count();
    total.shapes.insert(row.shape());
    if (total.commonest == nullptr || row.count() > total.commonest->count())
      total.commonest = &row;
  }
  if (totals.empty()) return "\n" + title + ": none.\n";
  Table table({"<(a, b)", "count", "elementary", "shapes", "<example"});
  for (const auto& [size, total] : totals) {
    table.Add({absl::StrFormat("(%d, %d)", size.first, size.second), GroupDigits(total.count),
               GroupDigits(total.elementary), GroupDigits(total.shapes.size()),
               absl::StrJoin(total.commonest->variables(), " ")});
  }
  return "\n" + title + "\n" + table.Format();
}

std::string FormatImpulses(const Rows& rows) {
  constexpr int kRowsShown = 20;
  if (rows.empty()) return "\nError impulses led to no set.\n";
  Table table({"<(a, b, d1, d2, d3)", "<kind", "found", "least push", "<example"});
  for (int i = 0; i < std::min(kRowsShown, rows.size()); ++i) {
    const v1::SetRow& row = rows[i];
    table.Add(
        {absl::StrFormat("(%d, %d, %d, %d, %d)", row.a(), row.b(), row.d1(), row.d2(), row.d3()),
         KindName(row.kind()), GroupDigits(row.count()), absl::StrFormat("%g", row.push()),
         absl::StrJoin(row.variables(), " ")});
  }
  return absl::StrFormat("\nFound by error impulses, which miss sets (%d classes in all)\n%s",
                         rows.size(), table.Format());
}

}  // namespace

std::string FormatSets(const v1::SetsSpec& spec, const v1::SetsResult& result) {
  if (!result.has_symmetry()) return "INCOMPLETE: the search has not begun.\n";
  const v1::SymmetryInfo& symmetry = result.symmetry();
  std::string text = "Symmetry: ";
  if (symmetry.circulant() > 1)
    absl::StrAppendFormat(&text, "circulants of %d, ", symmetry.circulant());
  if (symmetry.positions() > 1)
    absl::StrAppendFormat(&text, "a chain of %d, ", symmetry.positions());
  absl::StrAppendFormat(&text, "%d %s of variables to start from.\n", symmetry.roots(),
                        symmetry.roots() == 1 ? "orbit" : "orbits");
  const std::string range =
      absl::StrFormat("with a <= %d and b <= %d", result.complete_to_a(), result.max_b());
  text += FormatCounts("All connected " + EnumName(spec.kind()) + " sets " + range, result.sets());
  if (!result.candidates().empty()) {
    text += FormatCounts("Unlabelled candidates " + range + ", where b = d1", result.candidates());
  }
  if (!result.complete()) {
    if (!result.partial_sets().empty()) {
      text += FormatCounts("Lower bounds for the next size", result.partial_sets());
    }
    absl::StrAppendFormat(
        &text, "\nINCOMPLETE: a <= %d was asked for, and only a <= %d is searched in full.\n",
        spec.max_a(), result.complete_to_a());
  }
  return spec.impulses() > 0 ? text + FormatImpulses(result.impulse_sets()) : text;
}

std::string FormatRanges(const v1::Coverage& coverage) {
  std::vector<std::string> ranges;
  for (int i = 0; i < coverage.searched_size(); ++i) {
    const v1::SizeRange& range = coverage.searched(i);
    if (i + 1 == coverage.searched_size() || coverage.searched(i + 1).max_b() != range.max_b()) {
      ranges.push_back(absl::StrFormat("(a <= %d, b <= %d)", range.a(), range.max_b()));
    }
  }
  return ranges.empty() ? "no range" : absl::StrJoin(ranges, ", ");
}

std::string FormatCoverage(const v1::Coverage& coverage) {
  return absl::StrFormat(
      "absorbing%s sets in %s, and %s more from %s error impulses; %s words%s%s.\n",
      coverage.oscillating() ? " and oscillating" : "", FormatRanges(coverage),
      GroupDigits(coverage.impulse_sets()), GroupDigits(coverage.impulses()),
      GroupDigits(coverage.words()),
      coverage.truncated() ? ", cut short at the sets with the largest 2a + 3b" : "",
      coverage.fed_back_words() > 0
          ? ", and " + GroupDigits(coverage.fed_back_words()) + " more that failures led to"
          : "");
}

}  // namespace subfloor
