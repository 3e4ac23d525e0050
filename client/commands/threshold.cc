#include <algorithm>
#include <array>

#include "client/session/run_job.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "common/input_error.h"

namespace subfloor {

Command ThresholdCommand() {
  Flags code = CodeFlags();
  code.front().optional = true;
  Flags setting = ChannelFlags() + DecoderFlags();
  std::erase_if(setting, [](const Flag& flag) {
    constexpr std::array kServed = {"channel.kind",  "channel.llr_scale", "channel.llr_table",
                                    "channel.page",  "channel.reads",     "channel.thresholds",
                                    "channel.device"};
    return flag.field.starts_with("channel.") && std::ranges::count(kServed, flag.field) == 0;
  });
  std::ranges::find(setting, "--iterations", &Flag::name)->help =
      "The most iterations (default: no limit)";
  const Flags own = {
      {"--base", "ROWS", "In place of a code: the edges in each block, as in 1/2/0,1/1/3", "base"},
      {"--degrees", "LIST",
       "In place of a code: the fraction of the variables with each degree, as in 2:0.3,3:0.7",
       "degrees"},
      {"--check-degrees", "LIST", "The same for the checks", "check_degrees"},
      {"--rate", "R", "In place of those: the design rate, such as 1/2", "rate"},
      {"--ber", "X", "The bit error rate that counts as decoded (default 1e-6)", "ber"},
  };
  const Flags all = code + Within("threshold", own + setting) + JobFlags();
  return {"threshold", "Find where an endless code starts to decode, and its gap to capacity", all,
          [all](const Arguments& arguments) {
            v1::JobSpec spec;
            spec.mutable_threshold();
            ApplyFlags(all, arguments, spec);
            if (!arguments.Has("CODE")) {
              spec.mutable_threshold()->set_puncture(spec.code().puncture());
              spec.mutable_code()->clear_puncture();
              if (spec.code().ByteSizeLong() > 0)
                Refuse("the flags for reading a matrix need a CODE");
              spec.clear_code();
            }
            return RunJob(spec, arguments);
          }};
}

}  // namespace subfloor
