#include <iostream>

#include "absl/strings/str_join.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "client/spec/load_code.h"
#include "common/code/cycles.h"
#include "common/code/rank.h"
#include "common/formats/code_file.h"
#include "common/input_error.h"
#include "common/report/json.h"
#include "common/report/table.h"
#include "common/text/files.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/code_blob.h"
#include "common/wire/content_hash.h"
#include "subfloor/v1/code.pb.h"

namespace subfloor {
namespace {

Code CodeFrom(const Arguments& arguments) {
  v1::JobSpec spec;
  ApplyFlags(CodeFlags(), arguments, spec);
  return LoadCode(spec.code());
}

v1::CodeInfo Describe(const Code& code) {
  v1::CodeInfo info;
  info.set_n(code.n());
  info.set_checks(code.checks());
  info.set_q(code.q());
  info.set_polynomial(code.field().polynomial());
  info.set_edges(code.edges());
  info.set_rank(Rank(code));
  info.set_k(code.n() - info.rank());
  info.set_punctured(code.n() - code.sent());
  info.set_rate(CodeRate(code, info.k()));
  const CycleCounts cycles = CountShortCycles(code);
  info.set_girth(Girth(code, cycles));
  info.set_cycles4(cycles.cycles4);
  info.set_cycles6(cycles.cycles6);
  for (int v = 0; v < code.n(); ++v) ++(*info.mutable_column_weights())[code.variable_degree(v)];
  for (int c = 0; c < code.checks(); ++c) ++(*info.mutable_row_weights())[code.check_degree(c)];
  info.set_hash(HashOf(CodeToBlob(code)));
  return info;
}

std::string FormatWeights(const google::protobuf::Map<int, int>& counts) {
  if (counts.size() == 1) return std::to_string(counts.begin()->first);
  return absl::StrJoin(std::map<int, int>(counts.begin(), counts.end()), ", ",
                       [](std::string* text, const std::pair<int, int>& weight) {
                         absl::StrAppendFormat(text, "%d (x%d)", weight.first, weight.second);
                       });
}

ExitStatus Info(const Arguments& arguments) {
  const v1::CodeInfo info = Describe(CodeFrom(arguments));
  if (arguments.Has("--json")) {
    std::cout << ToJson(info);
    return kExitDone;
  }
  Table table({"<n", "<" + GroupDigits(info.n())});
  table.Add({"checks", GroupDigits(info.checks())});
  table.Add({"field", info.q() == 2
                          ? "GF(2)"
                          : absl::StrFormat("GF(%d), polynomial %d", info.q(), info.polynomial())});
  table.Add({"edges", GroupDigits(info.edges())});
  table.Add({"rank", GroupDigits(info.rank())});
  table.Add({"k", GroupDigits(info.k())});
  if (info.punctured() > 0) table.Add({"punctured", GroupDigits(info.punctured())});
  table.Add({"rate", absl::StrFormat("%.4f", info.rate())});
  table.Add({"column weights", FormatWeights(info.column_weights())});
  table.Add({"row weights", FormatWeights(info.row_weights())});
  table.Add({"girth", info.girth() == 0 ? "no cycles" : std::to_string(info.girth())});
  table.Add({"4-cycles", GroupDigits(info.cycles4())});
  table.Add({"6-cycles", GroupDigits(info.cycles6())});
  std::cout << table.Format();
  return kExitDone;
}

ExitStatus Convert(const Arguments& arguments) {
  if (!arguments.Has("--output")) Refuse("convert needs -o FILE");
  const std::string output = arguments.Get("--output");
  WriteFile(output, FormatCodeFile(CodeFrom(arguments), output, arguments.Get("--to")));
  return kExitDone;
}

}  // namespace

Command CodeCommand() {
  return {
      .name = "code",
      .summary = "Describe or write a parity-check matrix",
      .subcommands = {
          {"info", "Print a code's size, rank and short cycles",
           CodeFlags() + Flags{{"--json", "", "Print the result as JSON"}}, Info},
          {"convert", "Write a code to a file",
           CodeFlags() +
               Flags{{"--output", "FILE", "The file to write", "", "-o"},
                     {"--to", "FORMAT",
                      "alist, nb-alist, qc, matrix-market or mat (default: by the file's ending)"}},
           Convert},
      }};
}

}  // namespace subfloor
