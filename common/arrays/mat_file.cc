#include "common/arrays/mat_file.h"

#include <matio.h>
#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <memory>
#include <numeric>

#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/scratch_file.h"

namespace subfloor {
namespace {

using MatHandle = std::unique_ptr<mat_t, int (*)(mat_t*)>;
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

bool HasMatHeader(std::string_view bytes) {
  return bytes.starts_with("MATLAB ") &&
         bytes.substr(0, kHeaderBytes).find("MAT-file") != std::string_view::npos;
}

// Version 4 has no header, but is a run of variables that has to end with the file.
bool IsVersion4(std::string_view bytes) {
  constexpr std::array<size_t, 6> kWidths = {8, 4, 4, 2, 2, 1};
  const bool big = bytes.size() > 3 && bytes[0] == 0 && bytes[2] != 0;
  for (std::array<uint32_t, 5> head{}; bytes.size() > sizeof(head);) {
    std::memcpy(head.data(), bytes.data(), sizeof(head));
    for (uint32_t& word : head) word = big ? __builtin_bswap32(word) : word;
    const auto [type, rows, columns, complex, name] = head;
    if (type / 100 != (big ? 10 : 0) || type / 10 % 10 >= kWidths.size() || type % 10 > 2 ||
        complex > 1 || name == 0 || rows > kMaxArrayNumbers || columns > kMaxArrayNumbers)
      return false;
    const size_t size =
        sizeof(head) + name + kWidths[type / 10 % 10] * rows * columns * (1 + complex);
    if (size >= bytes.size()) return size == bytes.size();
    bytes.remove_prefix(size);
  }
  return false;
}

// hdf5storage writes a variable's class as a string that is padded with zeros, and libmatio then
// loses its last letter. This marks those strings as ending in a zero, as MATLAB does, in the
// datatype message that follows the attribute's name. Empty if there are none.
std::string WithClassesMended(std::string_view bytes) {
  constexpr std::string_view kPadded("MATLAB_class\0\0\0\0\x13\x01", 18);
  if (bytes.find(kPadded) == std::string_view::npos) return "";
  std::string mended(bytes);
  for (size_t at = 0; (at = mended.find(kPadded, at)) != std::string::npos;)
    mended[at + kPadded.size() - 1] = 0;
  return mended;
}

bool IsNumeric(const matvar_t& variable) {
  return variable.rank == 2 && variable.class_type >= MAT_C_SPARSE &&
         variable.class_type <= MAT_C_UINT64;
}

// Calls visit(name, variable) for it, or for each numeric matrix in a struct.
template <class Visit>
void VisitMatrices(const std::string& name, matvar_t& variable, const Visit& visit) {
  // Also a bound on the depth of a damaged file.
  constexpr size_t kLongestName = 256;
  if (IsNumeric(variable)) return visit(name, variable);
  if (variable.class_type != MAT_C_STRUCT || variable.data == nullptr ||
      name.size() > kLongestName || variable.rank != 2 || variable.dims[0] * variable.dims[1] != 1)
    return;
  char* const* fields = Mat_VarGetStructFieldnames(&variable);
  for (unsigned i = 0; fields != nullptr && i < Mat_VarGetNumberOfFields(&variable); ++i) {
    matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, i, 0);
    if (field != nullptr && fields[i] != nullptr)
      VisitMatrices(name + "." + fields[i], *field, visit);
  }
}

std::string TakeValues(const matvar_t& from, MatVariable& to) {
  static const std::map<matio_types, double (*)(const void*, size_t)> kReaders = {
      {MAT_T_DOUBLE, At<double>},  {MAT_T_SINGLE, At<float>},    {MAT_T_INT8, At<int8_t>},
      {MAT_T_UINT8, At<uint8_t>},  {MAT_T_INT16, At<int16_t>},   {MAT_T_UINT16, At<uint16_t>},
      {MAT_T_INT32, At<int32_t>},  {MAT_T_UINT32, At<uint32_t>}, {MAT_T_INT64, At<int64_t>},
      {MAT_T_UINT64, At<uint64_t>}};
  const auto [rows, columns] = std::pair(from.dims[0], from.dims[1]);
  const auto reader = kReaders.find(from.data_type);
  if (rows == 0 || columns == 0) return "is empty";
  if (from.isComplex != 0) return "is complex";
  if (from.data == nullptr || reader == kReaders.end())
    return "cannot be read, so the file is damaged";
  if (!to.sparse) {
    to.array.values.resize(rows * columns);
    for (size_t i = 0; i < rows * columns; ++i)
      to.array.values[i % rows * columns + i / rows] = reader->second(from.data, i);
    return "";
  }
  const auto& sparse = *static_cast<const mat_sparse_t*>(from.data);
  if (sparse.njc != columns + 1 || !std::is_sorted(sparse.jc, sparse.jc + sparse.njc) ||
      sparse.jc[columns] > std::min(sparse.nir, sparse.ndata))
    return "has indices that do not fit its size, so the file is damaged";
  for (size_t column = 0; column < columns; ++column) {
    for (size_t i = sparse.jc[column]; i < sparse.jc[column + 1]; ++i)
      to.cells.push_back({sparse.ir[i], column, reader->second(sparse.data, i)});
  }
  return "";
}

MatVariables ReadMatPath(const std::string& name, const std::string& path) {
  const MatHandle file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
  if (!file) Refuse("%s: is not a .mat file that libmatio can open", name);
  MatVariables variables;
  // The smallest are read first, so that a large one of no interest does not crowd them out.
  std::multimap<double, std::string> by_size;
  while (const Variable info{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
    if (info->name == nullptr) continue;
    double numbers = 0;
    VisitMatrices(info->name, *info, [&](const std::string& inner, const matvar_t& matrix) {
      const bool sparse = matrix.class_type == MAT_C_SPARSE;
      const auto [rows, columns] = std::pair(matrix.dims[0], matrix.dims[1]);
      numbers += static_cast<double>(columns) * static_cast<double>(sparse ? 1 : rows) + 1;
      variables[inner] = {
          {rows, columns},
          sparse,
          {},
          absl::StrFormat("is %d x %d, and the limit is %d numbers in the full matrices of a file",
                          rows, columns, kMaxArrayNumbers)};
    });
    if (numbers > 0) by_size.emplace(numbers, info->name);
  }
  for (double total = 0; const auto& [numbers, outer] : by_size) {
    if ((total += numbers) > kMaxArrayNumbers) break;
    const Variable whole(Mat_VarRead(file.get(), outer.c_str()), Mat_VarFree);
    if (!whole) Refuse("%s: the file is damaged: %s cannot be read", name, outer);
    VisitMatrices(outer, *whole, [&](const std::string& inner, const matvar_t& matrix) {
      MatVariable& variable =
          variables[inner] = {{matrix.dims[0], matrix.dims[1]}, matrix.class_type == MAT_C_SPARSE};
      variable.fault = TakeValues(matrix, variable);
    });
  }
  return variables;
}

void PutMatrix(mat_t* file, const std::string& name, const MatVariable& from) {
  std::array<size_t, 2> shape = {from.array.rows, from.array.columns};
  std::vector<double> values = from.sparse ? std::vector<double>() : Transposed(from.array).values;
  std::vector<mat_uint32_t> rows;
  std::vector<mat_uint32_t> starts(shape[1] + 1);
  for (const auto& [row, column, value] : from.cells) {
    rows.push_back(row);
    ++starts[column + 1];
    values.push_back(value);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const auto count = static_cast<mat_uint32_t>(rows.size());
  mat_sparse_t sparse{
      count, rows.data(),  count, starts.data(), static_cast<mat_uint32_t>(starts.size()),
      count, values.data()};
  const Variable variable(
      Mat_VarCreate(name.c_str(), from.sparse ? MAT_C_SPARSE : MAT_C_DOUBLE, MAT_T_DOUBLE, 2,
                    shape.data(), from.sparse ? static_cast<void*>(&sparse) : values.data(),
                    MAT_F_DONT_COPY_DATA),
      Mat_VarFree);
  if (!variable || Mat_VarWrite(file, variable.get(), MAT_COMPRESSION_ZLIB) != 0)
    throw std::runtime_error("libmatio could not write the file");
}

void PutTexts(mat_t* file, const std::string& name, const std::vector<std::string>& texts) {
  std::array<size_t, 2> size = {texts.size(), 1};
  const Variable cells(
      Mat_VarCreate(name.c_str(), MAT_C_CELL, MAT_T_CELL, 2, size.data(), nullptr, 0), Mat_VarFree);
  for (int i = 0; cells && i < std::ssize(texts); ++i) {
    std::string text = texts[i];
    const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
    size = {text.empty() ? 0U : 1U,
            static_cast<size_t>(std::ranges::count_if(text, starts_character))};
    Mat_VarSetCell(cells.get(), i,
                   Mat_VarCreate(nullptr, MAT_C_CHAR, MAT_T_UTF8, 2, size.data(), text.data(), 0));
  }
  if (!cells || Mat_VarWrite(file, cells.get(), MAT_COMPRESSION_NONE) != 0)
    throw std::runtime_error("libmatio could not write " + name);
}

}  // namespace

bool LooksLikeMat(std::string_view bytes) { return HasMatHeader(bytes) || IsVersion4(bytes); }

MatVariables ParseMatFile(const std::string& name, std::string_view bytes) {
  const bool old = IsVersion4(bytes);
  if (!old) CheckWhole(name, bytes);
  SilenceMatio();
  const std::string mended = old || MatVersion(bytes) == 1 ? "" : WithClassesMended(bytes);
  if (!mended.empty()) bytes = mended;
  // libmatio works on paths alone, and HDF5 only on those that lead to a file in a folder.
  if (FileHolds(name, bytes)) return ReadMatPath(name, name);
  const ScratchFile copy(bytes, old || MatVersion(bytes) == 1 ? ScratchFile::Place::kMemory
                                                              : ScratchFile::Place::kFolder);
  return ReadMatPath(name, copy.path());
}

std::string FormatMatFile(const MatVariables& variables,
                          const std::map<std::string, std::vector<std::string>>& texts) {
  SilenceMatio();
  const ScratchFile draft("", ScratchFile::Place::kMemory);
  MatHandle file(
      Mat_CreateVer(draft.path().c_str(), "MATLAB 5.0 MAT-file, written by Subfloor", MAT_FT_MAT5),
      Mat_Close);
  if (!file) throw std::runtime_error("libmatio could not write the file");
  for (const auto& [name, variable] : variables) PutMatrix(file.get(), name, variable);
  for (const auto& [name, column] : texts) PutTexts(file.get(), name, column);
  file.reset();
  std::string bytes = ReadFile(draft.path(), SIZE_MAX);
  CheckWhole(draft.path(), bytes);
  return bytes;
}

}  // namespace subfloor
