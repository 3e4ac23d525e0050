#include "common/formats/device_file.h"
#include "common/stats/normal.h"
#include "tests/expectations.h"

namespace subfloor {
namespace {

FlashDevice ReadDevice(std::string_view text) { return ParseDeviceFile("d.csv", text); }

TEST(Chmm, ThePresetCoversItsRangeOfRber) {
  CheckDevice(ChmmPreset(), "preset");
  EXPECT_LT(RawBitErrorRate(DeviceCell(ChmmPreset(), kMinChmmWear)), 1e-4);
  EXPECT_GT(RawBitErrorRate(DeviceCell(ChmmPreset(), kMaxChmmWear)), 2e-2);
}

TEST(Device, ThousandsAreToldFromDecimals) {
  const std::vector<std::pair<const char*, std::vector<double>>> cases = {
      {"v;1;0\n-0,5;9.000;1\n0,5;1.234.567;2.000\n1,5;2;9.000.000", {9000, 1234567, 2}},
      {"v;1;0\n-0.5;9.000;1\n0.5;395;8\n1.5;2;9.000", {9000, 395, 2}},
      {"v;1;0\n1;9.000;1\n2;395;8\n3;2;900", {9000, 395, 2}},
      {"v\t1\t0\n-0.5\t9,000\t1\n0.5\t7\t8\n1.5\t2\t9", {9000, 7, 2}},
      {"v,1,0\n-0.5,\"9,000\",1\n0.5,7,8\n1.5,2,9", {9000, 7, 2}},
      {"v;1;0\n-0,5;9 000;1\n0,5;1'500;8\n1,5;2;900", {9000, 1500, 2}},
      {"v,1,0\n-0.5,9.000,1\n0.5,1.500,8\n1.5,0.125,900", {9, 1.5, 0.125}},
      {"v;1;0\n-0,5;9,000;1\n0,5;1,500;8\n1,5;0;900", {9, 1.5, 0}}};
  for (const auto& [text, counts] : cases)
    EXPECT_EQ(ReadDevice(text).levels[0].counts, counts) << text;
}

// One page of a cell with eight Gaussian levels, two apart.
TEST(Device, LevelsThatInterleaveGetAReadAtEachBorder) {
  for (const std::string page : {"11001100", "10011001", "11000011", "11110000"}) {
    std::string text = "v,1,0\n";
    for (int bin = -200; bin < 900; ++bin) {
      std::array<double, 2> counts{};
      for (int level = 0; level < 8; ++level)
        counts[page[level] - '0'] += std::exp(-std::pow((bin / 50.0 - 2 * level) / 0.4, 2) / 2);
      absl::StrAppendFormat(&text, "%g,%g,%g\n", bin / 50.0, counts[1], counts[0]);
    }
    int borders = 0;
    for (int level = 1; level < 8; ++level) borders += page[level] != page[level - 1] ? 1 : 0;
    const FlashCell cell = DeviceCell(ReadDevice(text), 1);
    EXPECT_EQ(cell.hard_reads(), borders) << page;
    EXPECT_NEAR(RawBitErrorRate(cell) / (borders * NormalTail(2.5) / 4), 1, 0.01) << page;
  }
}

TEST(Device, GaussianLevelsMeetTheClosedFormFromSlcToQlc) {
  for (int bits = 1; bits <= 4; ++bits) {
    const int levels = 1 << bits;
    std::string text = "mean,sigma\n";
    for (int level = 0; level < levels; ++level) text += std::to_string(2 * level) + ",0.3\n";
    const double expected = 2.0 * (levels - 1) / levels / bits * NormalTail(1 / 0.3);
    EXPECT_NEAR(RawBitErrorRate(DeviceCell(ReadDevice(text), 1)) / expected, 1, 1e-5);
  }
}

TEST(Device, CoefficientsFollowTheCycles) {
  const FlashDevice device = ReadDevice(
      "sigma_c,Sigma A,sigma_b,mean_a,mean_b,mean_c\n1e-4,0.1,0.1,0,0,0\n1e-4,0.1,0.1,1,1,0\n");
  EXPECT_NEAR(RawBitErrorRate(DeviceCell(device, 2)), NormalTail(1 / (0.1 + 0.1 * std::exp(0.6))),
              1e-9);
}

TEST(Device, AHistogramIsReadAsCounted) {
  const CellChannel channel =
      ReadCell(DeviceCell(ReadDevice("v,0,1\n1,90,0\n2,8,4\n3,2,\n4,,36\n"), 1), {1.5, 3});
  EXPECT_NEAR(channel.transition[0][0], 0.9, 1e-12);
  EXPECT_NEAR(channel.transition[0][1], 0.09, 1e-12);
  EXPECT_NEAR(channel.transition[1][1], 0.1, 1e-12);
  EXPECT_NEAR(channel.transition[1][2], 0.9, 1e-12);
}

TEST(Device, FilesAreReadAsPeopleSaveThem) {
  const char* spreadsheet =
      "\xEF\xBB\xBF"
      "Lot 7, wafer 2\r\n\r\nLevel;Bits;Mean (V);Sigma "
      "(V)\r\nE;11;0;0,5\r\nA;10;2;0,5\r\nB;0;4;0,5\r\nC;1;6;0,25\r\n;;;\r\n";
  for (const char* text : {"bits,mean,sigma\n11,0,0.5\n10,2,0.5\n00,4,0.5\n01,6,0.25", spreadsheet,
                           "# measured\nMEAN\tSIGMA\n0\t5e-1\n2.0\t.5\n4\t0.5\n6.000e+00\t0.25\n",
                           "sep=,\n\"mean\", \"sigma\",\n0, 0.5,\n2, 0.5,\n4, 0.5,\n6, 0.25,\n",
                           "mean  sigma\n  0  0.5\n  2  0.5\n  4  0.5\n  6  0.25\n"}) {
    const FlashCell cell = DeviceCell(ReadDevice(text), 1);
    ASSERT_EQ(cell.levels.size(), 4) << text;
    EXPECT_EQ(cell.levels[2].pattern, 0b00) << text;
    EXPECT_EQ(cell.levels[3].pattern, 0b01) << text;
    EXPECT_DOUBLE_EQ(cell.levels[3].above(6.5), NormalTail(2)) << text;
  }
}

TEST(Device, AHistogramsHeadingsGiveItsBitsInAnyFormOfNumber) {
  const std::string rows = "0,9,1,0,0\n1,1,9,1,0\n2,0,1,9,1\n3,0,0,1,9\n";
  EXPECT_EQ(ReadDevice("V,11.0,1.0,0.0,1.0e+01\n" + rows).levels[1].bits, "01");
  EXPECT_TRUE(
      Refused([&] { ReadDevice("V,11,NaN,00,10\n" + rows); }, "d.csv:1: all headings but one"));
}

TEST(Device, BadFilesNameThePlaceAndTheCause) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "d.csv: has neither"},
           {"mean,sigma\n0,1\n2,x\n", "d.csv:3: sigma"},
           {"mean,sigm\n0,1\n2,1\n", "did you mean 'sigma'"},
           {"mean,sigma\n0,1\n2,1\n3,1\n", "3 levels"},
           {"mean,sigma\n0,1\n2,0\n", "level 2 has mean 2 and sigma 0"},
           {"mean,sigma\n2,1\n0,1\n", "rising voltage"},
           {"mean,sigma\n0,1\n2,0,5\n", "d.csv:3: has 3 cells"},
           {"bits,mean,sigma\n1,0,1\n1,2,1\n", "two levels store 1"},
           {"1,5,0\n1,0,5\n", "voltages must rise"},
           {"1,5,0\n2,-1,5\n", "negative count"},
           {"1,5,0\n2,1,0\n", "level 2 has no cells"}}) {
    EXPECT_TRUE(Refused([&text = text] { ReadDevice(text); }, words)) << text;
  }
}

}  // namespace

}  // namespace subfloor
