#include "common/decoder/settings.h"
#include "common/recipes/recipes.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/enum_names.h"
#include "tests/expectations.h"

namespace subfloor {
namespace {

TEST(DecoderTable, EachRowIsTheSchemasValueOfTheSameName) {
  const Code code = BuildRecipe("tanner155");
  for (const DecoderKind& kind : kDecoders) {
    v1::DecoderSpec spec;
    spec.set_algorithm(static_cast<v1::DecoderSpec::Algorithm>(
        ParseEnum(*v1::DecoderSpec::Algorithm_descriptor(), kind.name, "decoder")));
    if (kind.algorithm == Algorithm::kPlugin) spec.set_plugin(std::string(64, 'a'));
    const DecoderSettings settings = DecoderOf(spec);
    EXPECT_EQ(settings.algorithm, kind.algorithm) << kind.name;
    EXPECT_EQ(DecoderMessage(settings, 2).algorithm(), spec.algorithm()) << kind.name;
    EXPECT_NO_THROW(CheckDecoder(settings, code)) << kind.name;
  }
}

TEST(DecoderTable, AnUnknownDecoderIsRefused) {
  v1::DecoderSpec spec;
  spec.set_algorithm(static_cast<v1::DecoderSpec::Algorithm>(v1::DecoderSpec::Algorithm_MAX + 1));
  EXPECT_TRUE(Refused([&] { DecoderOf(spec); }, "unknown to this version"));
}

}  // namespace
}  // namespace subfloor
