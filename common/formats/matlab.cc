#include "common/formats/matlab.h"

#include <absl/strings/str_join.h>
#include <matio.h>
#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <filesystem>
#include <map>
#include <memory>

#include "common/formats/dense.h"
#include "common/formats/quasi_cyclic.h"
#include "common/text/files.h"
#include "common/text/scratch_file.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

using MatFile = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

constexpr size_t kHeaderBytes = 128;

bool IsLittleEndian(std::string_view bytes) { return bytes[126] == 'I'; }

// 1 up to MATLAB 7, and 2 for 7.3, which is HDF5.
int MatVersion(std::string_view bytes) { return bytes[IsLittleEndian(bytes) ? 125 : 124]; }

void SilenceMatio() {
  Mat_LogInitFunc("subfloor", [](int /*level*/, char* /*message*/) {});
}

// Whether `path` is a plain file with these bytes, and not a pipe or a compressed form of them.
bool FileHolds(const std::string& path, std::string_view bytes) {
  std::error_code no_file;
  return std::filesystem::file_size(path, no_file) == bytes.size() &&
         ReadFile(path, SIZE_MAX) == bytes;
}

// libmatio reads a variable that is cut short without a word.
void CheckWhole(const std::string& name, std::string_view bytes) {
  if (bytes.size() < kHeaderBytes) Refuse("%s: the file is damaged: it is cut short", name);
  if (MatVersion(bytes) != 1) return;
  const bool little = IsLittleEndian(bytes);
  size_t at = kHeaderBytes;
  while (at + 8 <= bytes.size()) {
    size_t size = 0;
    for (int i = 0; i < 4; ++i)
      size = size << 8 | static_cast<unsigned char>(bytes[at + 4 + (little ? 3 - i : i)]);
    at += 8 + size;
  }
  if (at != bytes.size()) Refuse("%s: the file is damaged: it is cut short", name);
}

template <typename T>
double At(const void* data, size_t index) {
  return static_cast<double>(static_cast<const T*>(data)[index]);
}

class MatReader {
 public:
  MatReader(const std::string& name, const std::string& path)
      : name_(name), file_(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close) {
    if (!file_) Refuse("%s: is not a .mat file that libmatio can open", name);
    while (const Variable info{Mat_VarReadNextInfo(file_.get()), Mat_VarFree}) {
      if (info->name != nullptr && info->rank == 2 && info->class_type >= MAT_C_SPARSE &&
          info->class_type <= MAT_C_UINT64) {
        shapes_[info->name] = {info->dims[0], info->dims[1], info->class_type == MAT_C_SPARSE};
      }
    }
  }

  RawMatrix Read(ReadOptions options) {
    const std::string chosen = Choose();
    const std::vector<int> q = Numbers("q");
    if (q.size() == 1 && options.q == 0) options.q = q[0];
    RawMatrix raw = shapes_.at(chosen).sparse ? ReadSparse(chosen) : ReadFull(chosen, options);
    raw.dialect = "MATLAB variable " + Quote(chosen) + ", a " + raw.dialect;
    if (q.size() == 1 && raw.q == 0) raw.q = q[0];
    if (const std::vector<int> polynomial = Numbers("polynomial"); polynomial.size() == 1)
      raw.polynomial = polynomial[0];
    for (const int column : Numbers("punctured")) raw.punctured.push_back(column - 1);
    return raw;
  }

 private:
  struct Shape {
    size_t rows;
    size_t columns;
    bool sparse;
  };

  std::string Choose() const {
    if (shapes_.contains("H")) return "H";
    std::vector<std::string> matrices;
    for (const auto& [name, shape] : shapes_) {
      if (shape.rows > 1 && shape.columns > 1) matrices.push_back(name);
    }
    if (matrices.empty()) Refuse("%s: holds no numeric matrix outside a struct or a cell", name_);
    if (matrices.size() > 1)
      Refuse("%s: holds the matrices %s; save the one to use alone, or as H", name_,
             absl::StrJoin(matrices, ", "));
    return matrices[0];
  }

  Variable Load(const std::string& name) {
    const Shape& shape = shapes_.at(name);
    if (std::max(shape.rows, shape.columns) > kMaxVariables ||
        (!shape.sparse && shape.rows * shape.columns > NumberTable::kMaxNumbers)) {
      Refuse("%s: %s is %d x %d; the limits are %d either way, and %d numbers in a full matrix",
             name_, name, shape.rows, shape.columns, kMaxVariables, NumberTable::kMaxNumbers);
    }
    Variable variable(Mat_VarRead(file_.get(), name.c_str()), Mat_VarFree);
    if (!variable || variable->data == nullptr)
      Refuse("%s: the file is damaged: %s cannot be read", name_, name);
    if (variable->isComplex != 0) Refuse("%s: %s is complex", name_, name);
    return variable;
  }

  int Whole(const matvar_t& variable, const void* data, size_t index) const {
    static const std::map<matio_types, double (*)(const void*, size_t)> kReaders = {
        {MAT_T_DOUBLE, At<double>},  {MAT_T_SINGLE, At<float>},    {MAT_T_INT8, At<int8_t>},
        {MAT_T_UINT8, At<uint8_t>},  {MAT_T_INT16, At<int16_t>},   {MAT_T_UINT16, At<uint16_t>},
        {MAT_T_INT32, At<int32_t>},  {MAT_T_UINT32, At<uint32_t>}, {MAT_T_INT64, At<int64_t>},
        {MAT_T_UINT64, At<uint64_t>}};
    const auto reader = kReaders.find(variable.data_type);
    const double value = reader == kReaders.end() ? NAN : reader->second(data, index);
    if (value != std::floor(value) || std::abs(value) > INT_MAX)
      Refuse("%s: %s holds %g, which is not a whole number", name_, variable.name, value);
    return static_cast<int>(value);
  }

  // Column after column. Empty if there is no such full matrix.
  std::vector<int> Numbers(const std::string& name) {
    const auto shape = shapes_.find(name);
    if (shape == shapes_.end() || shape->second.sparse || shape->second.rows == 0 ||
        shape->second.columns == 0)
      return {};
    const Variable variable = Load(name);
    std::vector<int> numbers(shape->second.rows * shape->second.columns);
    for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = Whole(*variable, variable->data, i);
    return numbers;
  }

  RawMatrix ReadFull(const std::string& name, const ReadOptions& options) {
    const std::vector<int> numbers = Numbers(name);
    const size_t rows = shapes_.at(name).rows;
    if (numbers.empty()) Refuse("%s: %s is empty", name_, name);
    if (options.circulant == 0 && options.q <= 2 && std::ranges::min(numbers) < 0) {
      Refuse(
          "%s: %s has negative entries; add --circulant if they are shifts, or --q if they are "
          "exponents",
          name_, name);
    }
    NumberTable table(name_);
    std::vector<int> row(numbers.size() / rows);
    for (size_t i = 0; i < rows; ++i) {
      for (size_t j = 0; j < row.size(); ++j) row[j] = numbers[j * rows + i];
      table.AddRow(static_cast<int>(i) + 1, row);
    }
    return options.circulant != 0 ? ParseQc(table, options) : ParseDense(table, options);
  }

  RawMatrix ReadSparse(const std::string& name) {
    const Variable variable = Load(name);
    const auto& sparse = *static_cast<const mat_sparse_t*>(variable->data);
    RawMatrix raw{.dialect = "sparse matrix",
                  .n = static_cast<int>(variable->dims[1]),
                  .checks = static_cast<int>(variable->dims[0]),
                  .q = 0};
    if (sparse.njc != variable->dims[1] + 1 || !std::is_sorted(sparse.jc, sparse.jc + sparse.njc) ||
        sparse.jc[raw.n] > std::min(sparse.nir, sparse.ndata)) {
      Refuse("%s: the file is damaged: the indices of %s do not fit its size", name_, name);
    }
    for (int column = 0; column < raw.n; ++column) {
      for (size_t i = sparse.jc[column]; i < sparse.jc[column + 1]; ++i) {
        const int value = Whole(*variable, sparse.data, i);
        if (value < 0 || value > 255)
          Refuse("%s: %s holds %d, which is no label", name_, name, value);
        if (value != 0)
          raw.entries.push_back(
              {static_cast<int>(sparse.ir[i]), column, static_cast<Symbol>(value)});
      }
    }
    return raw;
  }

  const std::string& name_;
  MatFile file_;
  std::map<std::string, Shape> shapes_;
};

void Put(mat_t* file, const char* name, matio_classes kind, std::array<size_t, 2> shape,
         void* data) {
  const Variable variable(
      Mat_VarCreate(name, kind, MAT_T_DOUBLE, 2, shape.data(), data, MAT_F_DONT_COPY_DATA),
      Mat_VarFree);
  if (!variable || Mat_VarWrite(file, variable.get(), MAT_COMPRESSION_ZLIB) != 0)
    throw std::runtime_error("libmatio could not write the file");
}

void PutRow(mat_t* file, const char* name, std::vector<double> row) {
  Put(file, name, MAT_C_DOUBLE, {1, row.size()}, row.data());
}

void PutCode(mat_t* file, const Code& code) {
  std::vector<mat_uint32_t> rows;
  std::vector<mat_uint32_t> starts = {0};
  std::vector<double> values;
  for (int v = 0; v < code.n(); ++v) {
    for (const int edge : code.variable_edges(v)) {
      rows.push_back(code.check(edge));
      values.push_back(code.label(edge));
    }
    starts.push_back(rows.size());
  }
  const auto edges = static_cast<mat_uint32_t>(code.edges());
  mat_sparse_t sparse{
      edges, rows.data(),  edges, starts.data(), static_cast<mat_uint32_t>(starts.size()),
      edges, values.data()};
  Put(file, "H", MAT_C_SPARSE, {static_cast<size_t>(code.checks()), static_cast<size_t>(code.n())},
      &sparse);
  if (code.q() > 2) {
    PutRow(file, "q", {static_cast<double>(code.q())});
    PutRow(file, "polynomial", {static_cast<double>(code.field().polynomial())});
  }
  std::vector<double> punctured(code.punctured().begin(), code.punctured().end());
  for (double& column : punctured) ++column;
  if (!punctured.empty()) PutRow(file, "punctured", punctured);
}

}  // namespace

bool LooksLikeMat(std::string_view bytes) {
  return bytes.starts_with("MATLAB ") &&
         bytes.substr(0, kHeaderBytes).find("MAT-file") != std::string_view::npos;
}

RawMatrix ParseMat(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  CheckWhole(name, bytes);
  SilenceMatio();
  // libmatio works on paths alone, and HDF5 only on those that lead to a file in a folder.
  if (FileHolds(name, bytes)) return MatReader(name, name).Read(options);
  const ScratchFile copy(
      bytes, MatVersion(bytes) == 1 ? ScratchFile::Place::kMemory : ScratchFile::Place::kFolder);
  return MatReader(name, copy.path()).Read(options);
}

std::string FormatMat(const Code& code) {
  SilenceMatio();
  const ScratchFile draft("", ScratchFile::Place::kMemory);
  MatFile file(
      Mat_CreateVer(draft.path().c_str(), "MATLAB 5.0 MAT-file, written by Subfloor", MAT_FT_MAT5),
      Mat_Close);
  if (!file) throw std::runtime_error("libmatio could not write the file");
  PutCode(file.get(), code);
  file.reset();
  std::string bytes = ReadFile(draft.path(), SIZE_MAX);
  CheckWhole(draft.path(), bytes);
  return bytes;
}

}  // namespace subfloor
