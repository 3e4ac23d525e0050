#include "client/spec/job_file.h"

#include "common/report/text/json.h"
#include "tests/expectations.h"

namespace subfloor {
namespace {

const std::string kYaml = R"(# A job
code: {file: h.alist, labels: Exponent}
seed: 0
simulate:
  channel: {kind: NLM, wear: "7:0.5:8", sector-bytes: 4096}
  decoder: {algorithm: min-sum, fixed: 4.10}
  stop: {frames: 1e9, time: 1h30m}
)";

TEST(JobFile, ReadsWhatPeopleWrite) {
  const v1::JobSpec spec = ParseJobFile("jobs/a.yaml", "\xEF\xBB\xBF" + kYaml);
  EXPECT_EQ(spec.code().file(), "jobs/h.alist");
  EXPECT_EQ(spec.code().labels(), v1::CodeSpec::EXPONENT);
  EXPECT_TRUE(spec.has_seed());
  EXPECT_EQ(spec.simulate().channel().wear_size(), 3);
  EXPECT_EQ(spec.simulate().channel().sector_bytes(), 4096);
  EXPECT_EQ(spec.simulate().decoder().fixed(), "4.10");
  EXPECT_EQ(spec.simulate().stop().frames(), 1'000'000'000);
  EXPECT_EQ(spec.simulate().stop().time().seconds(), 5400);
}

TEST(JobFile, ReadsTheJsonThatSubfloorPrints) {
  const v1::JobSpec spec = ParseJobFile("a.yaml", kYaml);
  EXPECT_EQ(ToJson(ParseJobFile("a.json", ToJson(spec))), ToJson(spec));
}

TEST(JobFile, ReadsSurrogatePairsOnlyWhereTheyAreEscapes) {
  EXPECT_EQ(ParseJobFile("a.json", R"({"name": "\"\\\ud83d\uDE00\u00e9\ud840\udc00"})").name(),
            "\"\\\U0001F600\u00e9\U00020000");
  EXPECT_EQ(ParseJobFile("a.yaml", R"(name: '"\ud83d\ude00"')").name(), R"("\ud83d\ude00")");
  EXPECT_TRUE(Refused([] { ParseJobFile("a.json", "{\n\"name\": \"\\ud83d!\"}"); }, "a.json:2: "));
}

TEST(JobFile, NamesTheLineAndTheCause) {
  for (const auto& test : std::vector<std::pair<std::string, std::string>>{
           {"seed: 1\nsimulat: {}", "a.yaml:2: unknown key 'simulat'; did you mean 'simulate'?"},
           {"simulate:\n  stop:\n    errors: many", "a.yaml:3: errors: 'many' is not a whole"},
           {"seed: 1\nseed: 2", "a.yaml:2: seed: is given twice"},
           {"simulate: {}\noptimize: {}", "a.yaml:2: optimize: cannot be given together"},
           {"simulate: {channel: {kind: awng}}", "did you mean 'awgn'?"},
           {"seed:", "a.yaml:1: seed: has no value"},
           {"name: Ga\xEB", "save the file as UTF-8"},
           {"seed: [1]", "should be a single value"},
           {"simulate: {channel: awgn}", "should hold keys and values"},
           {"code: [", "not valid YAML"},
           {"seed: 1\n---\nseed: 2", "second document"},
           {"simulate: &a {channel: *a}", "unknown key"},
           {std::string(100'000, '['), "nested too deeply"},
           {"{code: tanner155},\n", "a.yaml:1: is not valid YAML or JSON: stray punctuation"},
           {"", "holds keys and values"}}) {
    EXPECT_TRUE(Refused([&] { ParseJobFile("a.yaml", test.first); }, test.second))
        << test.first.substr(0, 80);
  }
}

}  // namespace
}  // namespace subfloor
