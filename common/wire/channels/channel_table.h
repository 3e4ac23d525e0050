#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "common/channel/channel.h"
#include "common/channel/flash.h"
#include "common/wire/messages/setting_flag.h"
#include "subfloor/v1/experiment.pb.h"

namespace subfloor {

// A quantity that channels are swept by.
struct Sweep {
  std::string_view name;   // Of its field, in ChannelSpec, ChannelPoint and Point alike.
  std::string_view title;  // For the axis of a plot.
  bool in_db;
  bool larger_is_noisier;
  std::string_view
      prefix;  // Before a value in dB, where another sweep of its channel is in dB too.
  std::string_view in_point;  // Its field in ChannelPoint, if that has another name.
};

// Every point has a raw bit error rate, whatever it was swept by.
inline constexpr Sweep kRberSweep{
    .name = "rber", .title = "Raw bit error rate", .in_db = false, .larger_is_noisier = true};

// A channel's own sweep, with the values that it accepts.
struct ChannelAxis {
  Sweep sweep;
  double low;
  double high;
};

// Fields of ChannelSpec that only some channels serve.
struct FieldGroup {
  unsigned bit;
  std::string_view refusal;  // How a refusal starts, up to "to the ... channel".
  std::string_view family;   // What to call the channels that serve them. Empty lists their names.
};

struct ChannelFlag {
  SettingFlag flag;    // Without a name, only a job file can set its field.
  unsigned group = 0;  // The bit of its FieldGroup, or 0 for a sweep.
};

// The ways to turn one value of a sweep into a ChannelPoint.
namespace preparation {

struct Formula {
  void (&describe)(double value, v1::ChannelPoint& point);
};
// The point depends on the code's `k` information symbols, so a worker finds its rank first.
struct FromRate {
  void (&describe)(const v1::ChannelSpec& spec, int index, const Code& code, int k,
                   v1::ChannelPoint& point);
};
// A worker places the reads of a Flash cell.
struct PlacedReads {
  // The whole cell at the spec's only point. It writes the wear to `point`, if the cell has one.
  FlashCell (&cell)(const v1::ChannelSpec& spec, v1::ChannelPoint& point);
  // Whether the point lists the transition probabilities, because it does not hold the device.
  bool lists_transitions;
};
// A worker trains the equaliser and the detector of a magnetic medium.
struct TrainedReceiver {};

}  // namespace preparation

using Preparation = std::variant<preparation::Formula, preparation::FromRate,
                                 preparation::PlacedReads, preparation::TrainedReceiver>;

// One row of the table of channels. Its functions are references, so a row cannot leave one out.
struct ChannelKind {
  v1::ChannelSpec::Kind kind;
  std::string_view name;
  std::string_view help;

  ChannelAxis axis;
  std::span<const ChannelAxis> other_axes;  // Any of these may be swept in its place.
  bool by_rber = false;  // So may the raw bit error rate, whose range depends on the device.
  bool needs_sweep = true;
  unsigned groups = 0;   // The bits of the FieldGroups that it serves.
  bool ternary = false;  // It carries the symbols of GF(3) as well as bits.

  // The defaults that it gives to the rest of a job.
  std::optional<int> iterations;
  v1::OptimizeSpec::Variant wcm_variant;

  // Checks the values of the sweep and of the fields that it serves, and fills in their defaults.
  void (&normalise)(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec);
  Preparation preparation;
  Channel (&make)(const v1::ChannelPoint& point);
};

// The first is the default.
std::span<const ChannelKind> ChannelKinds();
// A point's place is the first of these that it has.
std::span<const Sweep> Sweeps();
std::span<const FieldGroup> ChannelFieldGroups();
std::span<const ChannelFlag> ChannelSettingFlags();

// These throw InputError for a kind that this version does not know. A spec may leave it out.
const ChannelKind& ChannelKindOf(const v1::ChannelSpec& spec);
const ChannelKind& ChannelKindOf(const v1::ChannelPoint& point);

// The axis on which to pick points, or nothing for a measured histogram, which has only one. The
// spec need not be normalised.
std::optional<ChannelAxis> AxisOf(const v1::ChannelSpec& spec);

}  // namespace subfloor
