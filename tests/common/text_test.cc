#include "common/text/numbers.h"
#include "common/text/words.h"
#include "tests/expectations.h"

namespace subfloor {
namespace {

TEST(Sweep, KeepsItsLastPointAndNamesPointsAsAListWould) {
  EXPECT_EQ(ParseSweep("4:0.1:4.3", "x"), (std::vector{4.0, 4.1, 4.2, 4.3}));
  EXPECT_EQ(ParseSweep("0.3:-0.1:0, 5", "x"), (std::vector{0.3, 0.2, 0.1, 0.0, 5.0}));
  for (const char* bad : {"4:0:5", "5:1:4", "4:5", "nan", "4,", "0:1e-9:1", "1e999"}) {
    EXPECT_TRUE(Refused([&] { ParseSweep(bad, "--ebn0"); }, "--ebn0: ")) << bad;
  }
}

TEST(Numbers, ReadCountsAndTimesAsPeopleWriteThem) {
  EXPECT_EQ(ToInteger("1e9"), 1'000'000'000);
  EXPECT_EQ(ToInteger("9007199254740993"), 9'007'199'254'740'993);
  EXPECT_FALSE(ToInteger("1.5"));
  EXPECT_EQ(ParseDuration("1h30m", "x"), 5400);
  EXPECT_EQ(ParseDuration("2.5", "x"), 2.5);
  for (const char* zero : {"0", "0s", "0.0", "0h0m"}) EXPECT_EQ(ParseDurationOrZero(zero, "x"), 0);
  EXPECT_TRUE(Refused([] { ParseDurationOrZero("-1", "--drain"); }, "--drain: "));
  for (const char* bad : {"", "m", "0s", "-3", "10x", "0", "1m5", "100ms"}) {
    EXPECT_TRUE(Refused([&] { ParseDuration(bad, "--time"); }, "--time: ")) << bad;
  }
}

TEST(Words, UsersTextStaysText) {
  EXPECT_EQ(Printable("a\x1B[2J\n\xFF\xC3\xA9"), "a?[2J??\xC3\xA9");
  EXPECT_EQ(ShellWord("a b'$x"), "'a b'\\''$x'");
}

}  // namespace
}  // namespace subfloor
