#include <algorithm>
#include <cmath>

#include "common/code/base_matrix.h"
#include "common/wire/channels/channel.h"
#include "server/jobs/design_code/design_code.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

// Fewer leave no room for columns of weight 3.
constexpr int kLeastRows = 3;

int RowsAt(const v1::DesignCodeSpec& spec, int z) {
  return static_cast<int>(std::lround((1 - spec.rate()) * spec.n() / z));
}

// Why the circulants cannot have this size, or nothing.
std::optional<std::string> FaultOfSize(const v1::DesignCodeSpec& spec, int z) {
  constexpr double kMostOffRate = 0.005;
  if (spec.n() % z != 0) return absl::StrFormat("%d does not divide n", z);
  const int columns = spec.n() / z;
  const int rows = RowsAt(spec, z);
  if (columns > kMaxBaseSize)
    return absl::StrFormat("%d block columns are over the limit of %d", columns, kMaxBaseSize);
  if (rows < kLeastRows || rows >= columns)
    return absl::StrFormat("it leaves %d block rows, and there must be %d to %d", rows, kLeastRows,
                           columns - 1);
  if (const double rate = 1 - 1.0 * rows / columns; std::abs(rate - spec.rate()) > kMostOffRate)
    return absl::StrFormat("the nearest rate at this size is %d/%d", columns - rows, columns);
  return std::nullopt;
}

// More block rows leave the search more choices, and larger circulants allow longer cycles.
int UsualSize(const v1::DesignCodeSpec& spec) {
  constexpr int kUsualRows = 8;
  constexpr int kLeastSize = 8;
  int size = 0;
  for (int z = spec.n() / kLeastRows; z >= kLeastSize; --z) {
    if (FaultOfSize(spec, z)) continue;
    // A size near the weight of a check hardly avoids 4-cycles.
    if (size != 0 && z * (1 - spec.rate()) < 5) break;
    size = z;
    if (RowsAt(spec, z) >= kUsualRows) break;
  }
  if (size == 0)
    Refuse("n: no size of circulants divides %d and gives this rate; try a rounder length",
           spec.n());
  return size;
}

}  // namespace

std::vector<BaseShape> ShapesOf(const v1::DesignCodeSpec& spec) {
  const int rows = RowsAt(spec, spec.z());
  const int columns = spec.n() / spec.z();
  return PossibleShapes(rows, columns, std::min(rows * columns, spec.max_edges() / spec.z()));
}

void NormaliseDesignCode(v1::JobSpec& job, const CodeByHash& /*codes*/) {
  constexpr int kLongest = 1 << 18;
  v1::DesignCodeSpec& spec = *job.mutable_design_code();
  if (spec.n() == 0 || spec.rate() == 0 || spec.cross() == 0)
    Refuse("a code's design needs n, rate and cross");
  InRange("n", spec.n(), 32, kLongest);
  if (!(spec.rate() > 0 && spec.rate() < 1))
    Refuse("rate: %g must lie between 0 and 1", spec.rate());
  CheckRange("cross", spec.cross(), 1e-30, 0.1);
  if (!spec.has_z()) spec.set_z(UsualSize(spec));
  if (const auto fault = FaultOfSize(spec, InRange("z", spec.z(), 2, spec.n())))
    Refuse("z: %s", *fault);
  if (!spec.has_max_edges()) spec.set_max_edges(4 * spec.n());
  if (ShapesOf(spec).empty()) {
    Refuse("max_edges: %d is too few; the sparsest base needs %d", spec.max_edges(),
           3 * spec.n() - (RowsAt(spec, spec.z()) - 1) * spec.z());
  }
  if (!spec.has_q()) spec.set_q(2);

  const v1::DecoderSpec& decoder = spec.decoder();
  if (!decoder.layer_order().empty() || !decoder.information().empty() || decoder.has_window() ||
      decoder.schedule() == v1::DecoderSpec::WINDOW)
    Refuse("decoder: layer_order, information and a window belong to a code that exists");
  if (!SweepValues(spec.channel()).empty())
    Refuse("cross: it picks the points, and a sweep is given");
  if (!AxisOf(spec.channel())) Refuse("device: a histogram has no curve, since %s", kWhyNoSweep);
  const Code stand_in(Field(spec.q()), spec.n(), 1, {{0, 0, 1}, {0, 1, 1}});
  NormaliseWithoutSweep(*spec.mutable_channel(), *spec.mutable_decoder(), stand_in);
  spec.mutable_decoder()->clear_information();  // Each code has its own.

  NormaliseWaterfallLoss(spec, kUsualLossOfDesign);
  CheckWork(spec);
  CheckTime(spec);
  if (!spec.has_time() && !spec.has_work())
    *spec.mutable_work() = DurationOf(60.0 * std::clamp(spec.max_edges() / 400, 4, 32));
  spec.clear_output();
}

}  // namespace subfloor
