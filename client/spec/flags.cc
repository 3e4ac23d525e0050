#include "client/spec/flags.h"
#include "common/formats/dialects.h"

#include <absl/strings/str_join.h>

namespace subfloor {

Flags CodeFlags() {
  return {
      {"CODE", "", "A parity-check file, or a recipe such as array:p=47,gamma=4", "code"},
      {"--format", "NAME", absl::StrJoin(DialectNames(), ", ") + " (default: by the content)",
       "code.format"},
      {"--labels", "KIND", "A non-binary file's labels: integer, exponent or exponent1",
       "code.labels"},
      {"--q", "Q", "The field size, for a file that does not state it", "code.q"},
      {"--polynomial", "N", "The file's primitive polynomial, as an integer", "code.polynomial"},
      {"--circulant", "Z", "The size of the circulants, for a table that does not state it",
       "code.circulant"},
      {"--puncture", "LIST", "Columns that are not sent, counted from 0, as in 0-103",
       "code.puncture"},
      {"--shorten", "LIST", "Columns that are fixed at 0 and taken out", "code.shorten"},
  };
}

Flags JobFlags() {
  return Flags{
             {"--seed", "N", "Picks the noise and all other random choices (default 1)", "seed"},
             {"--name", "TEXT", "A label for the job", "name"},
             {"--priority", "N",
              "The job's share of the workers beside other jobs, 1 to 100 (default 10)",
              "priority"},
             {"--detach", "", "Submit to --server, print the job's id and return"},
         } +
         ConnectionFlags() + MachineFlags();
}

Flags ChannelFlags() {
  return {
      {"--channel", "KIND", "awgn (default), bsc, nlm, chmm, flash or pr", "channel.kind"},
      {"--ebn0", "SWEEP", "AWGN: Eb/N0 in dB, as 4.5 or 4,4.5 or 4:0.25:5", "channel.ebn0"},
      {"--rber", "SWEEP", "BSC and Flash: the raw bit error rate", "channel.rber"},
      {"--wear", "SWEEP", "NLM and CHMM: cycles over the rated endurance", "channel.wear"},
      {"--reads", "N", "Flash: the number of read voltages (default: the levels less one)",
       "channel.reads"},
      {"--thresholds", "LIST", "Flash: the read voltages (default: the most informative)",
       "channel.thresholds"},
      {"--sector-bytes", "N", "Flash: the sector size for the UBER (default 512)",
       "channel.sector_bytes"},
      {"--device", "FILE", "CHMM and flash: a CSV file of levels, or a histogram",
       "channel.device"},
      {"--snr", "SWEEP", "PR: the signal-to-noise ratio in dB", "channel.snr"},
      {"--model", "NAME", "PR: full (default), or ideal for the target plus white noise",
       "channel.recording.model"},
      {"--target", "LIST", "PR: the partial-response target (default 8,14,2)",
       "channel.recording.target"},
      {"--density", "X", "PR: PW50 / T (default 1.4)", "channel.recording.density"},
      {"--jitter", "X", "PR: the jitter's share of the noise (default 0.5)",
       "channel.recording.jitter"},
      {"--oversampling", "N", "PR: read-back samples a bit (default 4)",
       "channel.recording.oversampling"},
      {"--equaliser-taps", "N", "PR: the equaliser's length (default 11)",
       "channel.recording.equaliser_taps"},
      {"--detector", "NAME", "PR: pdnp or bcjr (default: pdnp on the full model)",
       "channel.recording.detector"},
      {"--predictor-taps", "N", "PR: the length of a noise predictor (default 2)",
       "channel.recording.predictor_taps"},
      {"--passes", "N", "PR: the most detector passes (default 10)", "channel.recording.passes"},
  };
}

Flags DecoderFlags() {
  return {
      {"--decoder", "NAME", "sum-product (default), min-sum or soft-xor", "decoder.algorithm"},
      {"--schedule", "NAME", "flooding (default), layered or window", "decoder.schedule"},
      {"--window", "N", "A sliding window of this many constraint lengths (default 4)",
       "decoder.window"},
      {"--iterations", "N",
       "The most iterations for a frame, position or pass (default 50; 20 on PR)",
       "decoder.iterations"},
      {"--fixed", "I.F", "Fixed point: integer bits with the sign, fraction bits", "decoder.fixed"},
      {"--offset", "LLR", "Min-sum: subtracted from each message (default 0)", "decoder.offset"},
      {"--scale", "X", "Min-sum: multiplies each message (default 1)", "decoder.scale"},
      {"--clip", "LLR", "The largest message (default 30; 15 over GF(q))", "decoder.clip"},
  };
}

Flag TargetFlag() {
  return {"--target-fer", "X", "End the sweep at the first point at or below this FER",
          "target_fer"};
}

Flags FloorFlags() {
  return {
      {"--max-a", "A", "Search all sets up to this size (default: as far as is quick)", "max_a"},
      {"--max-b", "B", "The most unsatisfied checks in a set (default: by the code)", "max_b"},
      {"--oscillating", "yes|no", "Take oscillating sets too (default: on Flash)", "oscillating"},
      {"--precision", "X", "End an estimate when its interval is this tight (default 0.2)",
       "precision"},
  };
}

Flag CredentialsFlag() {
  return {"--credentials", "DIR",
          "This role's folder from `subfloor credentials` (default $SUBFLOOR_CREDENTIALS)"};
}

Flags StoreFlags() {
  return {
      {"--store", "DIR", "Where work is kept (default ~/.local/share/subfloor)"},
      {"--server", "HOST:PORT", "Use this coordinator instead of a local store"},
      CredentialsFlag(),
  };
}

Flags ConnectionFlags() { return StoreFlags() + Flags{{"--json", "", "Print the result as JSON"}}; }

Flags MachineFlags() {
  return {
      {"--threads", "N", "Worker threads here (default: all cores; none for a job on --server)"},
      {"--simd", "NAME", "avx512, avx2, sse4, neon or portable (default: the best there is)"},
  };
}

}  // namespace subfloor
