#include <algorithm>

#include "client/session/run_job.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "common/wire/messages/enum_names.h"
#include "server/jobs/design/design.h"

namespace subfloor {
namespace {

using Spec = v1::DesignSpec;

Flags DesignFlags() {
  return {
      {.name = "BASE",
       .help = "A file with the number of edges in each block, or a code to take them from",
       .field = "base_file",
       .optional = true},
      {"--base", "ROWS", "The same as rows, as in 1/2/0,1/1/3", "base"},
      {"--girth", "G",
       "The shortest cycle (default 8; 6 with --max-a; with --z, the longest found)", "girth"},
      {"--degrees", "LIST",
       "The fraction of the variables with each degree, as in 2:0.3,3:0.5,8:0.2 (default 3)",
       "degrees"},
      {"--p", "P", "The size of the circulants, a prime", "p"},
      {"--z", "Z", "The size of the circulants", "z"},
      {"--kappa", "N", "The column groups (default: z)", "kappa"},
      {"--gamma", "G", "The column weight (default 4 for rows and columns, 5 nested, else 3)",
       "gamma"},
      {"--rows", "LIST", "The row groups' multipliers, as in 0,1,3,4", "rows"},
      {"--columns", "LIST", "The column groups' multipliers, as in 0-26 (default: all)", "columns"},
      {"--coupling", "L", "The positions in the chain (default 30, but a cutting vector needs it)",
       "coupling"},
      {"--memory", "M", "The most positions that a circulant moves down (default 1)", "memory"},
      {"--max-a", "A", "The most variables in a set to avoid (default 6)", "max_a"},
      {"--max-b", "B", "The most unsatisfied checks in one (default: by the column weight)",
       "max_b"},
      {"--shape", "WORDS", "One shape to avoid, such as 'ab ac bc', in place of that range",
       "shape"},
      {"--rate", "R", "Keep just enough columns for this design rate", "rate"},
      {"--length", "N", "Keep just enough columns for this many bits", "length"},
      {"--objective", "NAME", "cycles6 (default), or sets42 for the (4, 2) sets", "objective"},
      {"--cut", "LIST", "Count the sets of this cutting vector, with no search", "cut"},
      {"--q", "Q", "Also give the counts to expect under random labels from GF(Q)", "q"},
      {"--spreading", "ROWS", "Count the cycles of this matrix, as in 1/0/1,0/1/1,0/0/1",
       "spreading"},
      {"--sub-codes", "LISTS", "Their row groups (default 0/1/2/3,0/1/2/4 and so on)", "sub_codes"},
      {"--nesting", "1|2", "Optimise the global code first (default), or a sub-code", "nesting"},
      {"--order", "LIST", "The order of the sub-codes, from 1 (default: as listed)", "order"},
      {"--lift", "J", "A terminal lift by this factor", "lift"},
      {"--method", "NAME",
       "local (default) or exact; baselines: greedy and approximate for columns, guided for "
       "spreading",
       "method"},
      {"--layers", "F", "The approximate method's layers of branching (default 8)", "layers"},
      {"--restarts", "N", "Restarts of each search (default: a few seconds' worth)", "restarts"},
      {"--time", "T", "Search this long, unless the result is proved optimal sooner", "time"},
  };
}

// `reworded` replaces the usual flags of the same fields.
Command KindCommand(Spec::Kind kind, const std::string& summary, const Flags& reworded = {}) {
  Flags own = DesignFlags();
  for (const Flag& flag : reworded) *std::ranges::find(own, flag.field, &Flag::field) = flag;
  std::erase_if(own, [&](const Flag& flag) {
    return std::ranges::count(DesignFields(kind), flag.field) == 0;
  });
  const Flags all = Within("design", own) +
                    Flags{{"--output", "FILE", "Write the code here", "", "-o"}} + JobFlags();
  return {EnumName(kind), summary, all, [kind, all](const Arguments& arguments) {
            v1::JobSpec spec;
            spec.mutable_design()->set_kind(kind);
            ApplyFlags(all, arguments, spec);
            return RunJob(spec, arguments);
          }};
}

Command WholeCodeCommand() {
  const Flags own = {
      {"--n", "N", "The length in symbols", "n"},
      {"--rate", "R", "The design rate, such as 0.9 or 2/3", "rate"},
      {"--cross", "FER", "The rate that it is to reach on as noisy a channel as it can", "cross"},
      {"--z", "Z", "The size of the circulants (default: the largest that leaves 8 block rows)",
       "z"},
      {"--max-edges", "E", "The most edges in the whole graph (default 4 n)", "max_edges"},
      {"--q", "Q", "The field size (default 2)", "q"},
      {"--waterfall-loss", "X",
       "What it may lose to the best waterfall (default 0.2 dB, or 15% of the RBER)",
       "waterfall_loss"},
      {"--time", "T", "A limit for the whole job, such as 10m", "time"},
      {"--work", "T", "A limit in seconds of one core (default: 4m to 32m, by the size)", "work"},
  };
  const Flags all =
      Within("design_code", own + ChannelFlags() + DecoderFlags()) +
      Flags{{"--output", "FILE", "Write the code here", "", "-o"},
            {"--report", "FILE",
             "Write the candidates' curves here, as .html, .svg, .pdf, .csv, .mat or .tex"},
            VerboseFlag()} +
      JobFlags();
  return {"code", "Design a whole code for a length, a rate, a decoder and a target", all,
          [all](const Arguments& arguments) {
            v1::JobSpec spec;
            spec.mutable_design_code();
            ApplyFlags(all, arguments, spec);
            return RunJob(spec, arguments);
          }};
}

}  // namespace

Command DesignCommand() {
  return {
      .name = "design",
      .summary = "Design a whole code, or a graph",
      .subcommands = {
          WholeCodeCommand(),
          KindCommand(Spec::ROWS, "Choose or analyse the row groups of a separable code"),
          KindCommand(Spec::COLUMNS, "Keep the most column groups that hold no small set"),
          KindCommand(Spec::CUTTING_VECTOR, "Find the best cutting vector of a coupled code"),
          KindCommand(Spec::SPREADING, "Find a spreading matrix with few 6-cycles"),
          KindCommand(Spec::NESTED, "Spread a global code and its sub-codes"),
          KindCommand(Spec::OO_CPO, "Choose a coupled code's partition and circulant powers"),
          KindCommand(
              Spec::LIFT, "Lift a base matrix to a girth, or free of small sets",
              {{"--z", "Z", "The size of the circulants (default: the least found)", "z"},
               {"--gamma", "G", "The rows of a full base matrix (default 3)", "gamma"},
               {"--kappa", "K", "Its columns", "kappa"},
               {"--max-a", "A", "Avoid the leafless sets of up to this many variables", "max_a"},
               {"--max-b", "B", "and up to this many unsatisfied checks", "max_b"}}),
          KindCommand(Spec::PEG, "Grow a code from its length, rate and degrees",
                      {{"--n", "N", "The length in bits", "length"},
                       {"--rate", "R", "The design rate, such as 0.5 or 2/3", "rate"}}),
      }};
}

}  // namespace subfloor
