#include "server/jobs/normalise_channel.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/prose_list.h"
#include "common/text/words.h"
#include "common/wire/channel_table.h"
#include "common/wire/sweep.h"

namespace subfloor {
namespace {

void CheckWhichSweep(const ChannelKind& kind, const v1::ChannelSpec& channel) {
  std::vector<std::string_view> served = {kind.axis.sweep.name};
  if (!kind.other_sweep.empty()) served.push_back(kind.other_sweep);
  const std::string choices = ProseList(served, "or");
  int given = 0;
  for (const Sweep& sweep : Sweeps()) {
    if (SweepValues(channel, sweep).empty()) continue;
    if (std::ranges::count(served, sweep.name) == 0)
      Refuse("%s: the %s channel is swept by %s", sweep.name, kind.name, choices);
    ++given;
  }
  if (given == 0 && kind.needs_sweep) Refuse("the %s channel needs %s", kind.name, choices);
  if (given > 1) Refuse("give %s, not both", choices);
  if (const int points = CountPoints(channel); points > kMaxSweepPoints)
    Refuse("the sweep has %d points; the limit is %d", points, kMaxSweepPoints);
}

template <typename Test>
std::vector<std::string_view> ChannelsWhere(const Test& test) {
  std::vector<std::string_view> names;
  for (const ChannelKind& kind : ChannelKinds()) {
    if (test(kind)) names.push_back(kind.name);
  }
  return names;
}

bool SetsFieldOf(const FieldGroup& group, const v1::ChannelSpec& channel) {
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  v1::ChannelSpec::GetReflection()->ListFields(channel, &fields);
  return std::ranges::any_of(ChannelSettingFlags(), [&](const ChannelFlag& setting) {
    const std::string_view name = Split(setting.flag.field, ".")[0];
    return setting.group == group.bit &&
           std::ranges::any_of(fields, [&](const auto* field) { return field->name() == name; });
  });
}

void RefuseOtherChannelsFields(const ChannelKind& kind, const v1::ChannelSpec& channel) {
  for (const FieldGroup& group : ChannelFieldGroups()) {
    const auto serves = [&](const ChannelKind& row) { return (row.groups & group.bit) != 0; };
    if (serves(kind) || !SetsFieldOf(group, channel)) continue;
    const std::vector<std::string_view> names = ChannelsWhere(serves);
    const std::string owners =
        group.family.empty()
            ? "the " + ProseList(names, "and") + (names.size() == 1 ? " channel" : " channels")
            : std::string(group.family);
    Refuse("%s to %s, not to %s", group.refusal, owners, kind.name);
  }
}

}  // namespace

void NormaliseChannel(v1::ChannelSpec& channel, const Code& code) {
  const ChannelKind& kind = ChannelKindOf(channel);
  channel.set_kind(kind.kind);
  CheckWhichSweep(kind, channel);
  if (code.q() == 3 && !kind.ternary) {
    Refuse("the %s channel carries bits, so a code over GF(3) runs on %s only", kind.name,
           ProseList(ChannelsWhere([](const ChannelKind& row) { return row.ternary; }), "and"));
  }
  RefuseOtherChannelsFields(kind, channel);
  kind.normalise(kind.axis, code, channel);
}

int CountPoints(const v1::ChannelSpec& channel) {
  return std::max(1, static_cast<int>(SweepValues(channel).size()));
}

}  // namespace subfloor
