#include <iostream>
#include <thread>

#include "absl/strings/str_join.h"
#include "client/session/progress_line.h"
#include "client/spec/flags.h"
#include "client/spec/load_code.h"
#include "common/code/cycles.h"
#include "common/code/encoder.h"
#include "common/code/rank.h"
#include "common/formats/code_file.h"
#include "common/input_error.h"
#include "common/pause.h"
#include "common/recipes/recipes.h"
#include "common/report/kinds/designed_code.h"
#include "common/report/text/json.h"
#include "common/report/text/table.h"
#include "common/stop_scope.h"
#include "common/text/files.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/code_blob.h"
#include "common/wire/encoding.h"
#include "common/wire/messages/content_hash.h"
#include "subfloor/v1/code.pb.h"

namespace subfloor {
namespace {

v1::CodeInfo Describe(const Code& code) {
  v1::CodeInfo info;
  info.set_n(code.n());
  info.set_checks(code.checks());
  info.set_q(code.q());
  info.set_polynomial(code.field().polynomial());
  info.set_edges(code.edges());
  info.set_rank(Rank(code));
  info.set_k(code.n() - info.rank());
  info.set_punctured(static_cast<int>(code.punctured().size()));
  info.set_repeated(static_cast<int>(code.repeated().size()));
  const std::optional<Encoder> encoder = QuickEncoder(code, info.rank());
  if (encoder) info.set_information(FormatIntegerList(encoder->information()));
  *info.mutable_encoder() = EncodingOf(encoder);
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
  const v1::CodeInfo info = Describe(LoadCode(arguments));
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
  if (info.repeated() > 0) table.Add({"repeated", GroupDigits(info.repeated())});
  constexpr size_t kLongestList = 70;
  if (const std::string& list = info.information(); !list.empty()) {
    table.Add({"information",
               list.size() <= kLongestList
                   ? list
                   : list.substr(0, list.rfind('/', kLongestList)) + "/... (--json has all)"});
  }
  table.Add({"encoder", FormatEncoding(info.encoder())});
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
  CheckWritable(output);
  const Code code = LoadCode(arguments);
  std::atomic<float> done = 0;
  const StopScope scope({}, &done);
  const std::jthread reporter([&](const std::stop_token& stop) {
    for (ProgressLine line; Pause(0.5, stop);) {
      line.Show(done > 0 && done < 1 ? absl::StrFormat("encoding the rows, %.0f%% done", 100 * done)
                                     : "writing the matrix");
    }
  });
  WriteFile(output, FormatCodeFile(code, output, arguments.Get("--to")));
  return kExitDone;
}

ExitStatus ListRecipes(const Arguments& /*arguments*/) {
  Table table({"<recipe, by example", "<"});
  for (const Recipe& recipe : Recipes()) table.Add({recipe.example, recipe.help});
  std::cout << table.Format()
            << "\nAny of them takes q=Q for random labels over GF(Q), and seed=N to pick those.\n";
  return kExitDone;
}

}  // namespace

Command CodeCommand() {
  return {
      .name = "code",
      .summary = "Describe or write a parity-check matrix",
      .subcommands = {
          {"list",
           "List the recipes: the standards' codes, and families of others",
           {},
           ListRecipes},
          {"info", "Print a code's size, rank and short cycles",
           CodeFlags() + Flags{{"--json", "", "Print the result as JSON"}}, Info},
          {"convert", "Write a code to a file",
           CodeFlags() + Flags{{"--output", "FILE", "The file to write", "", "-o"},
                               {"--to", "FORMAT",
                                "alist, nb-alist, qc, matrix-market, mat or dense (default: by the "
                                "file's ending), or generator to write G"}},
           Convert},
      }};
}

}  // namespace subfloor
