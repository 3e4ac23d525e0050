#include "common/formats/labels.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr std::string_view kComment = "# labels: integer, polynomial: ";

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

ReadOptions WithComment(const std::string& name, std::string_view text, ReadOptions options) {
  const size_t at = text.rfind(kComment);
  if (at == std::string_view::npos) return options;
  const std::string_view value = Split(text.substr(at + kComment.size(), 20), "\n")[0];
  const auto stated = static_cast<int>(ParseInteger(value, name + ": the polynomial", 3, 511));
  const bool other_labels =
      options.labels != LabelConvention::kUnknown && options.labels != LabelConvention::kInteger;
  if (other_labels || (options.polynomial != 0 && options.polynomial != stated)) {
    Refuse("%s: the file says its labels are integers with polynomial %d; the options disagree",
           name, stated);
  }
  options.labels = LabelConvention::kInteger;
  options.polynomial = stated;
  return options;
}

Field FieldOf(const std::string& name, int q, int polynomial) {
  try {
    return Field(q, polynomial);
  } catch (const InputError& error) {
    Refuse("%s: %s", name, error.what());
  }
}

}  // namespace

CodeFile ResolveLabels(const std::string& name, RawMatrix raw, std::string_view text,
                       const ReadOptions& options) {
  if (options.q != 0 && options.q != raw.q) {
    Refuse("%s: the file is over GF(%d), but --q is %d", name, raw.q, options.q);
  }
  if (raw.q == 2) {
    if (options.labels != LabelConvention::kUnknown || options.polynomial != 0) {
      Refuse("%s: the file is binary, so --labels and --polynomial do not apply", name);
    }
    return {Code(Field(2), raw.n, raw.checks, std::move(raw.entries)), {"read as " + raw.dialect}};
  }
  const ReadOptions known = WithComment(name, text, options);
  const Field field = FieldOf(name, raw.q, known.polynomial);
  const LabelConvention convention = known.labels != LabelConvention::kUnknown
                                         ? known.labels
                                         : InferConvention(raw.q, raw.entries);
  if (convention == LabelConvention::kUnknown) {
    Refuse("%s: the file does not show what its labels mean; add --labels %s", name,
           HasLabel(raw.entries, raw.q - 1) ? "integer or exponent1"
                                            : "integer, exponent or exponent1");
  }
  const int least = convention == LabelConvention::kExponent ? 0 : 1;
  for (Entry& entry : raw.entries) {
    if (entry.label < least || entry.label > raw.q - 2 + least) {
      Refuse("%s: row %d, column %d has label %d, but %s labels run from %d to %d", name,
             entry.check + 1, entry.variable + 1, entry.label, NameOf(convention), least,
             raw.q - 2 + least);
    }
    if (convention != LabelConvention::kInteger) entry.label = field.Power(entry.label - least);
  }
  return {Code(field, raw.n, raw.checks, std::move(raw.entries)),
          {absl::StrFormat("read as %s over GF(%d), %s labels, polynomial %d", raw.dialect, raw.q,
                           NameOf(convention), field.polynomial())}};
}

std::string LabelComment(const Code& code) {
  if (code.q() == 2 || InferConvention(code.q(), code.Entries()) == LabelConvention::kInteger) {
    return "";
  }
  return absl::StrFormat("%s%d\n", kComment, code.field().polynomial());
}

}  // namespace subfloor
