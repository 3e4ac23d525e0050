#include "server/jobs/design/general_specs.h"

#include <numeric>

#include "absl/strings/str_join.h"
#include "common/code/base_matrix.h"
#include "common/code/degrees.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {

void NormaliseLift(v1::DesignSpec& spec) {
  if (!spec.base_file().empty())
    Refuse("base_file: a coordinator reads no files; give the rows as base");
  if (spec.base().empty()) {
    if (!spec.has_kappa()) Refuse("a lift needs a base matrix, or gamma and kappa for a full one");
    const std::vector<int> row(InRange("kappa", spec.kappa(), 2, kMaxBaseSize), 1);
    const int gamma = InRange("gamma", spec.has_gamma() ? spec.gamma() : 3, 2, 16);
    for (int i = 0; i < gamma; ++i) spec.add_base(absl::StrJoin(row, "/"));
    spec.clear_gamma();
    spec.clear_kappa();
  }
  if (spec.has_gamma() || spec.has_kappa())
    Refuse("gamma and kappa stand for a full base matrix, and one is given already");
  const BaseMatrix base = BaseMatrixOf({spec.base().begin(), spec.base().end()});
  int64_t edges = 0;
  for (int row = 0; row < spec.base_size(); ++row) {
    spec.set_base(row, absl::StrJoin(base[row], "/"));
    edges += std::reduce(base[row].begin(), base[row].end());
  }
  if (spec.has_z()) {
    const int64_t z = InRange("z", spec.z(), 1, 1 << 16);
    CheckCodeSize(std::ssize(base[0]) * z, std::ssize(base) * z, edges * z);
  }
  if (spec.has_max_a() != spec.has_max_b()) Refuse("max_a and max_b: give both, or neither");
  if (spec.has_max_a()) {
    InRange("max_a", spec.max_a(), 3, 16);
    InRange("max_b", spec.max_b(), 0, 16);
  }
  if (!spec.has_girth() && (spec.has_max_a() || !spec.has_z()))
    spec.set_girth(spec.has_max_a() ? 6 : 8);
  if (spec.has_girth() && InRange("girth", spec.girth(), 6, kLargestLiftGirth) % 2 != 0)
    Refuse("girth: %d is odd, and every cycle of a Tanner graph is even", spec.girth());
  if (const auto [most, part] = GirthBoundOf(base); spec.girth() > most)
    Refuse("girth: a base with %s allows %d at most, at any size of the circulants", part, most);
}

void NormalisePeg(v1::DesignSpec& spec) {
  // Each edge searches the graph, and a longer code gains nothing from that.
  constexpr int kLongest = 200'000;
  if (!spec.has_length() || !spec.has_rate()) Refuse("PEG needs a length and a rate");
  const int n = InRange("length", spec.length(), 4, kLongest);
  if (!(spec.rate() > 0 && spec.rate() < 1)) Refuse("rate: %g is not between 0 and 1", spec.rate());
  if (spec.degrees().empty()) spec.set_degrees("3");
  const std::vector<int> degrees = DegreesOf(spec.degrees(), n);
  const int checks = ChecksAtRate(n, spec.rate());
  if (degrees[0] > checks)
    Refuse("degrees: a variable of degree %d needs as many checks, and this rate leaves %d",
           degrees[0], checks);
  const int edges = std::reduce(degrees.begin(), degrees.end());
  if (edges < 2 * checks)
    Refuse("degrees: %d edges are fewer than two for each of the %d checks", edges, checks);
}

}  // namespace subfloor
