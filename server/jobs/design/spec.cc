#include "server/jobs/design/design.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "absl/strings/str_join.h"
#include "common/code/circulants.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/wire/messages/duration.h"
#include "common/wire/messages/enum_names.h"
#include "server/jobs/design/general_specs.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

using Spec = v1::DesignSpec;
using List = google::protobuf::RepeatedField<int>;

// A search holds every block cycle in memory and visits each on most moves.
constexpr double kMaxBlockCycles = 5e6;
// OO-CPO keeps a count for each way to spread a column over the chain, and searches over all of
// them.
constexpr int kMaxPatterns = 256;
// The exact search for columns takes exponential time in p.
constexpr int kLargestExactPrime = 61;

void RefuseUnused(const Spec& spec) {
  const std::vector<std::string>& used = DesignFields(spec.kind());
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  Spec::GetReflection()->ListFields(spec, &fields);
  for (const google::protobuf::FieldDescriptor* field : fields) {
    if (field->name() == "kind" || std::ranges::count(used, field->name()) > 0) continue;
    Refuse("%s: a design of the kind %s takes only %s", field->name(), EnumName(spec.kind()),
           absl::StrJoin(used, ", "));
  }
}

// Distinct numbers from `low` to `high`. An empty list becomes the first `usual` of them.
void NormaliseList(const char* name, List& list, int low, int high, int usual) {
  std::set<int> seen;
  for (const int value : list) {
    if (!seen.insert(InRange(name, value, low, high)).second)
      Refuse("%s: %d is listed twice; they must be different numbers from %d to %d", name, value,
             low, high);
  }
  for (int i = 0; seen.empty() && i < usual; ++i) list.Add(low + i);
}

void NormaliseGamma(Spec& spec, int usual) {
  for (const auto& [name, count] :
       {std::pair{"rows", spec.rows_size()}, std::pair{"cut", spec.cut_size()},
        std::pair{"spreading", spec.spreading_size()}}) {
    if (count == 0) continue;
    if (spec.has_gamma() && spec.gamma() != count)
      Refuse("%s: has %d entries, but the column weight is %d", name, count, spec.gamma());
    spec.set_gamma(count);
  }
  spec.set_gamma(InRange("gamma", spec.has_gamma() ? spec.gamma() : usual, 3, 8));
}

void NormaliseSeparable(Spec& spec, int usual_gamma, bool coupled) {
  NormaliseGamma(spec, usual_gamma);
  if (!spec.has_p()) Refuse("the design needs p, the prime size of its circulants");
  CheckPrime(InRange("p", spec.p(), spec.gamma(), kMaxDesignPrime));
  NormaliseList("rows", *spec.mutable_rows(), 0, spec.p() - 1, coupled ? spec.gamma() : 0);
  NormaliseList("columns", *spec.mutable_columns(), 0, spec.p() - 1, coupled ? spec.p() : 0);
  if (coupled && spec.columns_size() < spec.gamma())
    Refuse("columns: there must be at least %d, the column weight", spec.gamma());
}

void NormaliseMethod(Spec& spec, const std::vector<Spec::Method>& baselines) {
  if (spec.method() == Spec::METHOD_UNSPECIFIED) spec.set_method(Spec::LOCAL);
  if (spec.method() == Spec::LOCAL || spec.method() == Spec::EXACT) return;
  std::string choices = "local, exact";
  for (const Spec::Method method : baselines) choices += ", " + EnumName(method);
  if (std::ranges::count(baselines, spec.method()) == 0)
    Refuse("method: %s has the methods %s", EnumName(spec.kind()), choices);
  if (spec.has_restarts())
    Refuse("restarts: the %s method runs once; its ties follow the seed", EnumName(spec.method()));
}

void RefuseSearch(const Spec& spec, const char* given) {
  if (spec.method() != Spec::METHOD_UNSPECIFIED || spec.has_restarts() || spec.has_time()) {
    Refuse("%s is given, so there is no search for method, restarts or time to apply to", given);
  }
}

void NormaliseSets(Spec& spec) {
  if (!spec.shape().empty()) {
    if (spec.has_max_a() || spec.has_max_b())
      Refuse("shape: give either one shape, or max_a and max_b");
    return;
  }
  constexpr int kUsualB[] = {3, 4, 9, 12, 18, 24};
  spec.set_max_a(InRange("max_a", spec.has_max_a() ? spec.max_a() : 6, 3, 10));
  spec.set_max_b(
      InRange("max_b", spec.has_max_b() ? spec.max_b() : kUsualB[spec.gamma() - 3], 0, 30));
}

void NormaliseColumns(Spec& spec) {
  NormaliseMethod(spec, {Spec::GREEDY, Spec::APPROXIMATE});
  if (spec.method() == Spec::EXACT && spec.p() > kLargestExactPrime)
    Refuse("method: exact goes up to p = %d; use local", kLargestExactPrime);
  if (spec.method() == Spec::APPROXIMATE) {
    spec.set_layers(InRange("layers", spec.has_layers() ? spec.layers() : 8, 0, 16));
  } else if (spec.has_layers()) {
    Refuse("layers: belongs to the approximate method");
  }
  const double highest = 1 - 1.0 * spec.gamma() / spec.p();
  if (spec.has_rate() && !(spec.rate() > 0 && spec.rate() <= highest)) {
    Refuse("rate: %g is out of reach; even with all its columns, p = %d has a design rate of %.4f",
           spec.rate(), spec.p(), highest);
  }
  if (spec.has_length() && (spec.length() < 1 || spec.length() > spec.p() * spec.p())) {
    Refuse("length: %d is out of reach; even with all its columns, p = %d has %d bits",
           spec.length(), spec.p(), spec.p() * spec.p());
  }
}

void NormaliseCut(Spec& spec) {
  if (!spec.has_coupling())
    Refuse("a cutting vector depends on the length of the chain; give coupling");
  InRange("coupling", spec.coupling(), 1, 1'000'000);
  for (const int entry : spec.cut()) InRange("cut", entry, 0, spec.columns_size());
  if (spec.has_q()) static_cast<void>(Field(spec.q()));
  if (!spec.cut().empty()) {
    if (spec.objective() != Spec::OBJECTIVE_UNSPECIFIED)
      Refuse("objective: cut is given, so both counts are shown");
    return RefuseSearch(spec, "cut");
  }
  NormaliseMethod(spec, {});
  if (spec.objective() == Spec::OBJECTIVE_UNSPECIFIED) spec.set_objective(Spec::CYCLES6);
  if (spec.objective() == Spec::SETS42 && spec.gamma() != 3)
    Refuse("objective: (4, 2) sets need column weight 3; at %d, use cycles6", spec.gamma());
}

// `cycles` is the number in each triple of row groups.
void NormaliseChain(Spec& spec, int64_t kappa, int64_t z, double cycles) {
  spec.set_memory(InRange("memory", spec.has_memory() ? spec.memory() : 1, 1, 64));
  spec.set_coupling(InRange("coupling", spec.has_coupling() ? spec.coupling() : 30, 1, 100'000));
  const int64_t gamma = spec.gamma();
  const int64_t triples = gamma * (gamma - 1) * (gamma - 2) / 6;
  if (cycles * triples > kMaxBlockCycles)
    Refuse("%d rows and %d columns of circulants have over %g block cycles; take fewer", gamma,
           kappa, kMaxBlockCycles);
  CheckCodeSize(spec.coupling() * kappa * z, (spec.coupling() + spec.memory()) * gamma * z,
                spec.coupling() * kappa * z * gamma);
}

void NormaliseSpreading(Spec& spec) {
  int largest = 1;
  for (std::string& row : *spec.mutable_spreading()) {
    const std::vector<int> entries =
        ParseIntegerList(row, "spreading", 0, spec.has_memory() ? spec.memory() : 64);
    if (std::ssize(entries) != spec.columns_size())
      Refuse("spreading: a row has %d entries, but there are %d columns; write rows as 1/0/1,0/1/1",
             entries.size(), spec.columns_size());
    largest = std::max(largest, std::ranges::max(entries));
    row = absl::StrJoin(entries, "/");
  }
  if (!spec.has_memory()) spec.set_memory(largest);
  const int lift = spec.has_lift() ? InRange("lift", spec.lift(), 2, 256) : 1;
  NormaliseChain(spec, spec.columns_size(), spec.p() * lift, std::pow(spec.columns_size(), 2));
  if (spec.spreading().empty()) return NormaliseMethod(spec, {Spec::GUIDED});
  if (!spec.has_lift() || spec.method() != Spec::METHOD_UNSPECIFIED)
    RefuseSearch(spec, "spreading");
}

int RowsOfSubCodes(Spec& spec) {
  int rows = 0;
  for (std::string& text : *spec.mutable_sub_codes()) {
    std::vector<int> groups = ParseIntegerList(text, "sub_codes", 0, 7);
    std::ranges::sort(groups);
    if (groups.size() < 4 || groups[2] != 2 || std::ranges::adjacent_find(groups) != groups.end()) {
      Refuse(
          "sub_codes: each needs the global code's row groups 0, 1 and 2 and at least one more, "
          "once each, as in 0/1/2/3,0/1/2/4");
    }
    text = absl::StrJoin(groups, "/");
    rows = std::max(rows, groups.back() + 1);
  }
  return rows > 0 ? rows : 5;
}

void NormaliseNested(Spec& spec) {
  NormaliseSeparable(spec, RowsOfSubCodes(spec), true);
  InRange("gamma", spec.gamma(), 4, 8);
  const bool given = !spec.sub_codes().empty();
  for (int row = 3; row < spec.gamma() && !given; ++row)
    spec.add_sub_codes("0/1/2/" + std::to_string(row));
  std::set<int> used;
  for (const std::string& text : spec.sub_codes()) {
    for (const int row : ParseIntegerList(text, "sub_codes", 0, spec.gamma() - 1)) used.insert(row);
  }
  if (std::ssize(used) < spec.gamma())
    Refuse("sub_codes: they use only %d of the %d row groups", used.size(), spec.gamma());
  InRange("the number of sub_codes", spec.sub_codes_size(), 1, 31);
  NormaliseList("order", *spec.mutable_order(), 1, spec.sub_codes_size(), spec.sub_codes_size());
  if (spec.order_size() != spec.sub_codes_size())
    Refuse("order: it must name each of the sub-codes 1 to %d", spec.sub_codes_size());
  spec.set_nesting(InRange("nesting", spec.has_nesting() ? spec.nesting() : 1, 1, 2));
  NormaliseSpreading(spec);
}

void NormaliseOoCpo(Spec& spec) {
  NormaliseGamma(spec, 3);
  if (!spec.has_z()) Refuse("OO-CPO needs z, the size of its circulants");
  InRange("z", spec.z(), 2, 4096);
  spec.set_kappa(InRange("kappa", spec.has_kappa() ? spec.kappa() : spec.z(), 3, 4096));
  NormaliseChain(spec, spec.kappa(), spec.z(), std::pow(spec.kappa(), 3));
  if (std::pow(spec.memory() + 1, spec.gamma()) > kMaxPatterns) {
    Refuse("memory: at column weight %d, OO-CPO goes up to %d; `design spreading` takes any",
           spec.gamma(), static_cast<int>(std::pow(kMaxPatterns + 0.5, 1.0 / spec.gamma())) - 1);
  }
}

}  // namespace

const std::vector<std::string>& DesignFields(Spec::Kind kind) {
  static const std::map<Spec::Kind, std::vector<std::string>> kFields = {
      {Spec::ROWS, {"p", "gamma", "rows", "max_a", "max_b", "shape", "method", "time"}},
      {Spec::COLUMNS,
       {"p", "gamma", "rows", "max_a", "max_b", "shape", "rate", "length", "method", "layers",
        "restarts", "time"}},
      {Spec::CUTTING_VECTOR,
       {"p", "coupling", "gamma", "rows", "columns", "objective", "cut", "q", "method", "restarts",
        "time"}},
      {Spec::SPREADING,
       {"p", "gamma", "memory", "coupling", "rows", "columns", "spreading", "lift", "method",
        "restarts", "time"}},
      {Spec::NESTED,
       {"p", "gamma", "memory", "coupling", "rows", "columns", "sub_codes", "nesting", "order",
        "lift", "method", "restarts", "time"}},
      {Spec::OO_CPO, {"z", "kappa", "gamma", "memory", "coupling", "restarts", "time"}},
      {Spec::LIFT,
       {"base_file", "base", "gamma", "kappa", "z", "girth", "max_a", "max_b", "restarts", "time"}},
      {Spec::PEG, {"length", "rate", "degrees", "restarts", "time"}}};
  if (!kFields.contains(kind))
    Refuse("design: give its kind, one of %s",
           absl::StrJoin(EnumChoices(*Spec::Kind_descriptor()), ", "));
  return kFields.at(kind);
}

void NormaliseDesign(v1::JobSpec& job, const CodeByHash& /*codes*/) {
  NormaliseDesignSpec(*job.mutable_design());
}

void NormaliseDesignSpec(Spec& spec) {
  spec.clear_output();
  RefuseUnused(spec);
  CheckTime(spec);
  if (spec.has_restarts()) InRange("restarts", spec.restarts(), 1, 1'000'000);
  if (spec.kind() == Spec::NESTED) return NormaliseNested(spec);
  if (spec.kind() == Spec::OO_CPO) return NormaliseOoCpo(spec);
  if (spec.kind() == Spec::LIFT) return NormaliseLift(spec);
  if (spec.kind() == Spec::PEG) return NormalisePeg(spec);
  const bool coupled = spec.kind() == Spec::CUTTING_VECTOR || spec.kind() == Spec::SPREADING;
  NormaliseSeparable(spec, coupled ? 3 : 4, coupled);
  if (coupled)
    return spec.kind() == Spec::SPREADING ? NormaliseSpreading(spec) : NormaliseCut(spec);
  NormaliseSets(spec);
  if (spec.kind() == Spec::COLUMNS) return NormaliseColumns(spec);
  return spec.rows().empty() ? NormaliseMethod(spec, {}) : RefuseSearch(spec, "rows");
}

}  // namespace subfloor
