#include "common/arrays/npz.h"

#include <algorithm>

#include "common/arrays/npy.h"
#include "common/input_error.h"

namespace subfloor {
namespace {

MatVariable SparseOfNpz(const std::string& name, const ZipMembers& members) {
  const auto numbers = [&](const std::string& part) {
    if (!members.contains(part + ".npy")) Refuse("%s: the sparse matrix lacks its %s", name, part);
    return ParseNpy(name, members.at(part + ".npy")).values;
  };
  const auto require = [&](bool holds) {
    if (!holds)
      Refuse("%s: the file is damaged: the parts of the sparse matrix do not fit together", name);
  };
  // Three letters at the end, in bytes or in UTF-32.
  std::string layout = members.at("format.npy");
  std::erase(layout, '\0');
  if (!layout.ends_with("csr") && !layout.ends_with("csc") && !layout.ends_with("coo"))
    Refuse("%s: the sparse matrix is not in CSR, CSC or COO form; save H.tocsr()", name);
  const std::vector<double> shape = numbers("shape");
  const std::vector<double> values = numbers("data");
  require(shape.size() == 2);
  MatVariable matrix{{IndexOf(shape[0]), IndexOf(shape[1])}, true};
  if (layout.ends_with("coo")) {
    const std::vector<double> rows = numbers("row");
    const std::vector<double> columns = numbers("col");
    require(rows.size() == values.size() && columns.size() == values.size());
    for (size_t i = 0; i < values.size(); ++i)
      matrix.cells.push_back({IndexOf(rows[i]), IndexOf(columns[i]), values[i]});
    return matrix;
  }
  const bool by_row = layout.ends_with("csr");
  const std::vector<double> starts = numbers("indptr");
  const std::vector<double> indices = numbers("indices");
  require(starts.size() == (by_row ? matrix.array.rows : matrix.array.columns) + 1 &&
          starts[0] == 0 && IndexOf(starts.back()) == values.size() &&
          indices.size() == values.size());
  for (size_t own = 0; own + 1 < starts.size(); ++own) {
    require(starts[own] <= starts[own + 1] && IndexOf(starts[own + 1]) <= values.size());
    for (size_t i = IndexOf(starts[own]); i < IndexOf(starts[own + 1]); ++i) {
      const size_t other = IndexOf(indices[i]);
      matrix.cells.push_back({by_row ? own : other, by_row ? other : own, values[i]});
    }
  }
  return matrix;
}

}  // namespace

MatVariables ParseNpz(const std::string& name, const ZipMembers& members) {
  if (members.contains("format.npy") && members.contains("shape.npy"))
    return {{"", SparseOfNpz(name, members)}};
  MatVariables variables;
  for (const auto& [member, bytes] : members) {
    if (!member.ends_with(".npy")) continue;
    MatVariable& variable = variables[member.substr(0, member.size() - 4)];
    try {
      variable.array = ParseNpy("it", bytes);
    } catch (const InputError& error) {
      variable.fault = std::string("cannot be read, for ") + error.what();
    }
  }
  if (variables.empty())
    Refuse("%s: is a zip archive, but neither .xlsx nor .npz; unpack it, or save it as .xlsx",
           name);
  return variables;
}

}  // namespace subfloor
