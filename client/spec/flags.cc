#include "client/spec/flags.h"

#include <absl/strings/str_join.h>

#include "common/formats/containers.h"
#include "common/text/prose_list.h"
#include "common/wire/channels/channel_table.h"
#include "common/wire/experiment.h"

namespace subfloor {
namespace {

// The flag that picks a row of a table whose first row is the default.
template <typename Rows>
Flag TableFlag(const char* name, const char* value, const char* field, const Rows& rows) {
  Flag flag{.name = name, .value = value, .field = field};
  std::vector<std::string> names;
  for (const auto& row : rows) {
    flag.choices.emplace_back(row.name, row.help);
    names.emplace_back(row.name);
  }
  names.front() += " (default)";
  flag.help = ProseList(names, "or");
  return flag;
}

Flag FlagIn(const std::string& spec, const SettingFlag& setting) {
  return {std::string(setting.name), std::string(setting.value), std::string(setting.help),
          spec + "." + std::string(setting.field)};
}

}  // namespace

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
      {"--modulo", "", "Reduce a table's shifts modulo the size of its circulants", "code.modulo"},
      {"--scale-from", "Z", "Scale a table's shifts down from circulants of this size",
       "code.scale_from"},
      {"--variable", "NAME", "One of a file's matrices, by name or by number from 1",
       "code.variable"},
      {"--headings", "WHICH",
       "A table's first lines that are no entries: none, row, column or both", "code.headings"},
      {"--transpose", "", "The file has a row for each bit", "code.transpose"},
      {"--n", "N", "The length, for a DVB-S2 address table", "code.n"},
      {"--k", "K", "Its information bits, as a check", "code.k"},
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
  Flags flags = {TableFlag("--channel", "KIND", "channel.kind", ChannelKinds())};
  for (const ChannelFlag& setting : ChannelSettingFlags()) {
    if (!setting.flag.name.empty()) flags.push_back(FlagIn("channel", setting.flag));
  }
  return flags;
}

Flags DecoderFlags() {
  Flags flags = {TableFlag("--decoder", "NAME", "decoder.algorithm", kDecoders)};
  for (const SettingFlag& setting : DecoderSettingFlags())
    flags.push_back(FlagIn("decoder", setting));
  return flags;
}

Flag TargetFlag() {
  return {"--target-fer", "X", "End the sweep at the first point at or below this FER",
          "target_fer"};
}

Flag VerboseFlag() {
  return {"--verbose", "",
          "Print the result in full: every profile, the counts, and the sets listed"};
}

Flags SweepOutputFlags() {
  return {{"--output", "FILE", "Write the curve as an .svg, .pdf, .html, .csv, .mat or .tex file",
           "", "-o"},
          VerboseFlag()};
}

Flags FloorFlags() {
  return Flags{
             {"--max-a", "A", "Search all sets up to this size (default: as far as is quick)",
              "max_a"},
             {"--max-b", "B", "The most unsatisfied checks in a set (default: by the code)",
              "max_b"},
             {"--oscillating", "yes|no",
              "List oscillating sets too (default: by the channel and the decoder)", "oscillating"},
         } +
         EffortFlags();
}

Flags EffortFlags() {
  return {
      {"--precision", "X", "End an estimate when its interval is this tight (default 0.2)",
       "precision"},
      {"--work", "T",
       "A limit in seconds of one core, such as 2m, with the same result on any machine", "work"},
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
  return Flags{
             {"--threads", "N",
              "Worker threads here (default: all cores; none for a job on --server)"},
             {"--simd", "NAME",
              "avx512, avx2, sse4, neon or portable (default: the best there is)"},
         } +
         PluginFlags();
}

Flags PluginFlags() {
  return {
      {"--plugin", "FILE", "A shared library with your own decoder; see docs/plugins.md"},
      {"--plugin-uses", "FILE,...",
       "Data or libraries that it opens itself, for its hash to cover"},
      {"--plugin-timeout", "T", "A plug-in that takes longer for a frame has hung (default 60s)"},
  };
}

}  // namespace subfloor
