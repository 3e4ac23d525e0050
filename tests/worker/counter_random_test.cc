#include "worker/channel/random/counter_random.h"

#include <cstring>

#include "tests/expectations.h"

#ifdef __AES__
#include <Random123/ars.h>
#endif

namespace subfloor {
namespace {

TEST(CounterRandom, IsRandom123sArs) {
#ifdef __AES__
  if (!__builtin_cpu_supports("aes")) GTEST_SKIP() << "Random123 needs the AES instructions";
  OnEveryTarget([] {
    const CounterRandom random({0x0123456789ABCDEF, 0xFEDCBA9876543210});
    const ars4x32_key_t key = {{0x89ABCDEF, 0x01234567, 0x76543210, 0xFEDCBA98}};
    const uint64_t frame = 0x500000007;
    std::vector<uint8_t> bytes(1024);
    random.Fill(frame, Stream::kNoiseDetail, bytes);
    for (uint32_t index = 0; index < bytes.size() / 16; ++index) {
      const ars4x32_ctr_t expected = ars4x32_R(7, {{index, 1, 7, 5}}, key);
      ASSERT_EQ(std::memcmp(&bytes[16 * index], expected.v, 16), 0);
      ASSERT_EQ(
          std::memcmp(random.Block(frame, Stream::kNoiseDetail, index).data(), expected.v, 16), 0);
    }
  });
#else
  GTEST_SKIP() << "Random123 has ARS on x86 only";
#endif
}

}  // namespace
}  // namespace subfloor
