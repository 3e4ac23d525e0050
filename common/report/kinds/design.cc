#include "common/report/kinds/design.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/report/text/rates.h"
#include "common/report/text/table.h"
#include "common/text/numbers.h"
#include "common/wire/messages/lists.h"

namespace subfloor {
namespace {

std::string FormatNumbers(const std::string& title, const TableField& rows) {
  if (rows.empty()) return "";
  const auto cells = [](const google::protobuf::ListValue& row) {
    std::vector<std::string> numbers;
    for (const auto& value : row.values()) {
      std::vector<double> terms;
      for (const auto& term : value.list_value().values()) terms.push_back(term.number_value());
      if (terms.empty()) terms.push_back(value.number_value());
      numbers.push_back(absl::StrJoin(terms, "&"));
    }
    return numbers;
  };
  Table table(cells(rows[0]));
  for (int i = 1; i < rows.size(); ++i) table.Add(cells(rows[i]));
  return title + "\n" + table.Format();
}

std::string FormatPrimes(const v1::ShapeCount& row) {
  if (!row.has_at_large_primes()) return "";
  const std::string listed = absl::StrJoin(row.exceptions(), ", ");
  if (row.at_large_primes()) return listed.empty() ? "all" : "all but " + listed;
  return (listed.empty() ? "none" : "only " + listed) +
         (row.exceptions_complete() ? "" : " up to 2039");
}

std::string FormatLabellings(const v1::ShapeCount& row) {
  std::string text;
  for (const v1::ShapeCount::Labelling& labelling : row.labellings()) {
    absl::StrAppendFormat(&text, "\nChecks in rows %s: rank %d, and the shape %s\n%s%s",
                          absl::StrJoin(labelling.rows(), " "), labelling.rank(),
                          labelling.exists() ? "exists" : "does not exist",
                          FormatNumbers("CCM", labelling.ccm()),
                          FormatNumbers("Null space", labelling.null_space()));
  }
  return text;
}

// A shape that these rows have at no prime is left to --json.
std::string FormatShapes(const v1::DesignResult& result) {
  if (result.sets().empty()) return "";
  const v1::ShapeCount& first = result.sets(0);
  Table table({"<(a, b)", "count", first.has_expected() ? "under random labels" : "",
               first.has_at_large_primes() ? "<at primes" : "", "<shape", "<"});
  for (const v1::ShapeCount& row : result.sets()) {
    if (FormatPrimes(row) == "none" && result.sets_size() > 1) continue;
    table.Add({absl::StrFormat("(%d, %d)", row.a(), row.b()), GroupDigits(row.count()),
               row.has_expected() ? absl::StrFormat("%.1f", row.expected()) : "", FormatPrimes(row),
               row.shape(), row.has_avoidable() && !row.avoidable() ? "no rows avoid it" : ""});
  }
  return "\n" + table.Format() + FormatLabellings(first);
}

std::string FormatCycles(const std::string& heading,
                         const google::protobuf::RepeatedPtrField<v1::CycleCount>& counts) {
  Table table({"<" + heading, "6-cycles", "a variable"});
  for (const v1::CycleCount& count : counts) {
    table.Add({absl::StrJoin(count.row_groups(), "/"), GroupDigits(count.cycles6()),
               absl::StrFormat("%.4g", count.cycles6_per_variable())});
  }
  return "\n" + table.Format();
}

}  // namespace

std::string FormatDesign(const v1::DesignResult& result) {
  std::string text = "\n";
  for (const v1::DesignResult::Stage& stage : result.stages()) {
    absl::StrAppendFormat(&text, "Best %s: %s (%s).\n", stage.name(), stage.best(),
                          stage.optimal() ? "proved optimal" : "not proved optimal");
  }
  if (!result.recipe().empty()) {
    text += "Recipe: " + result.recipe() + "\n";
  } else if (result.spreading().empty() && !result.columns().empty() &&
             result.cutting_vector().empty()) {
    text += "Columns: " + absl::StrJoin(result.columns(), "/") + "\n";
  }
  if (result.n() > 0) {
    text += GroupDigits(result.n()) + " bits, ";
    if (result.circulant() > 1)
      absl::StrAppendFormat(&text, "circulants of %d, ", result.circulant());
    absl::StrAppendFormat(&text, "design rate %.4f, %s 6-cycles", result.design_rate(),
                          GroupDigits(result.cycles6()));
    if (result.has_cycles6_per_variable())
      absl::StrAppendFormat(&text, " (%.4g a variable as the chain grows)",
                            result.cycles6_per_variable());
    text += ".\n";
  }
  text += FormatNumbers("\nSpreading matrix", result.spreading()) +
          FormatNumbers("\nPowers", result.powers()) + FormatNumbers("\nShifts", result.shifts()) +
          FormatShapes(result);
  if (!result.sub_codes().empty()) text += FormatCycles("sub-code", result.sub_codes());
  if (result.triples_size() > 1) text += FormatCycles("row groups", result.triples());
  return result.checks().empty() ? text : text + "\n" + absl::StrJoin(result.checks(), "\n") + "\n";
}

}  // namespace subfloor
