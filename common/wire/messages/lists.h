#pragma once

#include <span>
#include <vector>

#include "google/protobuf/struct.pb.h"

namespace subfloor {

template <typename T>
std::vector<T> VectorOf(const google::protobuf::RepeatedField<T>& values) {
  return {values.begin(), values.end()};
}

template <typename T>
void Assign(google::protobuf::RepeatedField<T>& field, const std::vector<T>& values) {
  field.Assign(values.begin(), values.end());
}

// A table of numbers, which JSON shows as a list of lists.
using TableField = google::protobuf::RepeatedPtrField<google::protobuf::ListValue>;

template <typename Row>
void AddRow(TableField& table, const Row& row) {
  google::protobuf::ListValue& list = *table.Add();
  for (const auto value : row) list.add_values()->set_number_value(static_cast<double>(value));
}

inline void Assign(TableField& table, std::span<const int> entries, size_t width) {
  table.Clear();
  for (size_t at = 0; at < entries.size(); at += width) AddRow(table, entries.subspan(at, width));
}

// Row after row.
inline std::vector<int> EntriesOf(const TableField& table) {
  std::vector<int> entries;
  for (const google::protobuf::ListValue& row : table) {
    for (const auto& value : row.values())
      entries.push_back(static_cast<int>(value.number_value()));
  }
  return entries;
}

}  // namespace subfloor
