#include "common/wire/channels/channel_table.h"

#include "common/recipes/recipes.h"
#include "common/wire/channels/channel.h"
#include "common/wire/messages/enum_names.h"
#include "server/jobs/normalise_channel.h"
#include "subfloor/v1/result.pb.h"
#include "tests/expectations.h"

namespace subfloor {
namespace {

// A spec that needs only its sweep.
v1::ChannelSpec UnsweptChannel(const ChannelKind& kind) {
  v1::ChannelSpec spec;
  spec.set_kind(kind.kind);
  if (kind.kind == v1::ChannelSpec::FLASH) {
    *spec.mutable_device() = DeviceMessage({.levels = {{"1", {0}, {1}}, {"0", {6}, {1}}}});
  }
  return spec;
}

TEST(ChannelTable, NamesAreThoseOfTheSchema) {
  for (const ChannelKind& kind : ChannelKinds()) EXPECT_EQ(kind.name, EnumName(kind.kind));
}

TEST(ChannelTable, EverySweepIsAFieldOfSpecsAndPoints) {
  for (const Sweep& sweep : Sweeps()) {
    v1::ChannelSpec spec;
    SetSweep(sweep, {0.25, 0.5}, spec);
    EXPECT_EQ(SweepValues(spec), (std::vector{0.25, 0.5}));
    v1::ChannelPoint channel;
    v1::ChannelPoint::GetReflection()->SetDouble(
        &channel,
        v1::ChannelPoint::descriptor()->FindFieldByName(
            std::string(sweep.in_point.empty() ? sweep.name : sweep.in_point)),
        0.25);
    v1::Point point;
    CopyPlace(channel, point);
    EXPECT_EQ(SweepPlaceOf(point).sweep.name, sweep.name);
    EXPECT_EQ(SweepPlaceOf(point).value, 0.25);
  }
}

TEST(ChannelTable, EveryFieldOfTheSpecHasAFlag) {
  const google::protobuf::Descriptor& type = *v1::ChannelSpec::descriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    const std::string& name = type.field(i)->name();
    const auto sets_it = [&](const ChannelFlag& setting) {
      return setting.flag.field == name || setting.flag.field.starts_with(name + ".");
    };
    EXPECT_TRUE(name == "kind" || std::ranges::any_of(ChannelSettingFlags(), sets_it)) << name;
  }
}

TEST(ChannelTable, AnAxisIsAcceptedToItsEndsAndNoFurther) {
  const Code code = BuildRecipe("tanner155");
  for (const ChannelKind& kind : ChannelKinds()) {
    SCOPED_TRACE(std::string(kind.name));
    const ChannelAxis axis = AxisOf(UnsweptChannel(kind)).value();
    const auto count = [&](const std::vector<double>& values) {
      v1::ChannelSpec spec = UnsweptChannel(kind);
      SetSweep(axis.sweep, values, spec);
      NormaliseChannel(spec, code);
      return CountPoints(spec);
    };
    EXPECT_EQ(count({axis.low, axis.high}), 2);
    EXPECT_TRUE(Refused([&] { count({axis.low - 0.01}); }, "outside the range"));
    EXPECT_TRUE(Refused([&] { count({axis.high + 0.01}); }, "outside the range"));
  }
}

TEST(ChannelTable, AHistogramHasNoAxis) {
  v1::ChannelSpec spec;
  EXPECT_EQ(AxisOf(spec).value().sweep.name, "ebn0");
  spec.set_kind(v1::ChannelSpec::FLASH);
  spec.mutable_device()->add_voltages(1);
  EXPECT_FALSE(AxisOf(spec).has_value());
}

TEST(ChannelTable, ARefusalNamesTheChannelsThatServeTheField) {
  const Code code = BuildRecipe("tanner155");
  const auto refused = [&](v1::ChannelSpec spec, const std::string& words) {
    spec.add_ebn0(3);
    return Refused([&] { NormaliseChannel(spec, code); }, words);
  };
  v1::ChannelSpec spec;
  spec.mutable_recording();
  EXPECT_TRUE(refused(spec, "its detector belong to the pr channel, not to awgn"));
  spec.set_sector_bytes(512);
  EXPECT_TRUE(refused(spec, "sector_bytes: belongs to Flash channels and the bsc, not to awgn"));
  spec.set_reads(0);
  EXPECT_TRUE(refused(spec, "page and retries belong to Flash channels, not to awgn"));
  spec.mutable_device();
  EXPECT_TRUE(refused(spec, "device: belongs to the chmm and flash channels, not to awgn"));
  spec.set_kind(v1::ChannelSpec::NLM);
  EXPECT_TRUE(refused(spec, "ebn0: the nlm channel is swept by wear or rber"));
}

}  // namespace
}  // namespace subfloor
