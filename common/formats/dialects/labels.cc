#include "common/formats/dialects/labels.h"

#include <algorithm>

#include "common/input_error.h"

namespace subfloor {
namespace {

bool HasLabel(const std::vector<Entry>& entries, int label) {
  return std::ranges::any_of(entries, [&](const Entry& entry) { return entry.label == label; });
}

const char* NameOf(LabelConvention convention) {
  if (convention == LabelConvention::kInteger) return "integer";
  return convention == LabelConvention::kExponent ? "exponent" : "exponent1";
}

// A label 0 can only be an exponent. Over GF(3) and GF(4) a label q - 1 cannot, and the other two
// conventions agree there.
LabelConvention InferConvention(int q, const std::vector<Entry>& entries) {
  if (HasLabel(entries, 0)) return LabelConvention::kExponent;
  return q <= 4 && HasLabel(entries, q - 1) ? LabelConvention::kInteger : LabelConvention::kUnknown;
}

int FieldSize(const RawMatrix& raw, const ReadOptions& options) {
  if (raw.q != 0 && options.q != 0 && options.q != raw.q)
    Refuse("the file is over GF(%d), but --q is %d", raw.q, options.q);
  if (raw.q != 0 || options.q != 0) return std::max(raw.q, options.q);
  for (const Entry& entry : raw.entries) {
    if (entry.label != 1)
      Refuse("row %d, column %d is %d, and the file does not name its field; add --q",
             entry.check + 1, entry.variable + 1, entry.label);
  }
  return 2;
}

LabelConvention ConventionOf(const RawMatrix& raw, const ReadOptions& options) {
  const bool given = options.labels != LabelConvention::kUnknown;
  if (raw.polynomial != 0) {
    if ((given && options.labels != LabelConvention::kInteger) ||
        (options.polynomial != 0 && options.polynomial != raw.polynomial)) {
      Refuse("the file says its labels are integers with polynomial %d; the options disagree",
             raw.polynomial);
    }
    return LabelConvention::kInteger;
  }
  if (given) return options.labels;
  const LabelConvention inferred =
      raw.exponents ? LabelConvention::kExponent : InferConvention(raw.q, raw.entries);
  if (inferred != LabelConvention::kUnknown) return inferred;
  Refuse(
      "the file does not show what its labels mean; add --labels %s",
      HasLabel(raw.entries, raw.q - 1) ? "integer or exponent1" : "integer, exponent or exponent1");
}

}  // namespace

Field ResolveLabels(RawMatrix& raw, const ReadOptions& options) {
  raw.q = FieldSize(raw, options);
  if (raw.q == 2) {
    if (options.labels != LabelConvention::kUnknown || options.polynomial != 0)
      Refuse("the file is binary, so --labels and --polynomial do not apply");
    return Field(2);
  }
  Field field(raw.q, raw.polynomial != 0 ? raw.polynomial : options.polynomial);
  const LabelConvention convention = ConventionOf(raw, options);
  const int least = convention == LabelConvention::kExponent ? 0 : 1;
  for (Entry& entry : raw.entries) {
    if (entry.label < least || entry.label > raw.q - 2 + least) {
      Refuse("row %d, column %d has label %d, but %s labels run from %d to %d", entry.check + 1,
             entry.variable + 1, entry.label, NameOf(convention), least, raw.q - 2 + least);
    }
    if (convention != LabelConvention::kInteger) entry.label = field.Power(entry.label - least);
  }
  absl::StrAppendFormat(&raw.dialect, " over GF(%d), %s labels, polynomial %d", raw.q,
                        NameOf(convention), field.polynomial());
  return field;
}

int PolynomialToState(const Code& code) {
  const bool plain =
      code.q() == 2 || InferConvention(code.q(), code.Entries()) == LabelConvention::kInteger;
  return plain ? 0 : code.field().polynomial();
}

}  // namespace subfloor
